import { InputError } from "../../core/errors.js";
import { isRefusal } from "../../core/model-output.js";
import { numericValue } from "../../core/score.js";
import { getModel } from "../../models/get-model.js";
import { callTools } from "../call-tools.js";
import { LimitReached } from "../limits.js";
import { inSpan, record, sampleContext } from "../sample-context.js";
import { builtInSolver, type Solver } from "../solver.js";
import type { TaskState } from "../state.js";
import { takeTurn } from "../turn.js";
import { snakeKeys } from "./options.js";
import { AGENT } from "./prompts.js";
import { checkReactOptions, type ReactOptions, systemText } from "./react-options.js";
import { Submission } from "./submission.js";
import { toolList } from "./tool-list.js";

const MOST_REFUSALS = 3;
const MOST_IDLE_TURNS = 10;

function noteEnd(why: string): void {
  record({ event: "info", source: "react", data: `The agent ended, because ${why}.` });
}

/** A cost limit is not counted, since a free model never reaches it. */
function hasLimit(): boolean {
  const { messageLimit, tokenLimit, turnLimit, timeLimit } = sampleContext()?.limits ?? {};
  return [messageLimit, tokenLimit, turnLimit, timeLimit].some((limit) => limit !== undefined);
}

/** An agent that calls tools until it hands in an answer. */
export function react(options: ReactOptions = {}): Solver {
  checkReactOptions(options);
  const { onContinue, submit } = options;
  const attempts = options.maxAttempts ?? 1;
  const submission = submit === false ? undefined : new Submission(submit === true ? {} : (submit ?? {}));
  const tools = toolList("react()", [...(options.tools ?? []), ...(submission ? [submission.tool] : [])]);
  const model = options.model ? getModel(options.model) : undefined;
  const named = (text: string): string => (submission ? text.replaceAll("{submit}", submission.name) : text);
  const system = named(systemText(options, submission !== undefined));
  const usualNudge = submission ? `${AGENT.carryOn} ${AGENT.orSubmit}` : AGENT.carryOn;
  const nudge = typeof onContinue === "string" ? onContinue : usualNudge;
  const say = (state: TaskState, text: string): unknown => state.messages.push({ role: "user", content: named(text) });

  async function turn(state: TaskState): Promise<void> {
    for (let retries = options.retryRefusals ?? 0; ; retries--) {
      await takeTurn(state, { tools: tools.map(({ info }) => info) }, getModel(model));
      if (retries === 0 || !isRefusal(state.output)) return;
      state.messages.pop();
    }
  }

  /** Tells the model when its answer is known to be wrong. One that could not be scored is not. */
  async function turnedDown(state: TaskState): Promise<boolean> {
    const scores = (await sampleContext()?.score?.(state)) ?? [];
    const value = numericValue(scores[0]?.value);
    if (value === undefined) noteEnd("its answer got no number from the first scorer");
    if (value === undefined || value === 1) return false;
    const message = options.incorrectMessage ?? AGENT.incorrect;
    say(state, typeof message === "string" ? message : await message(state, scores));
    return true;
  }

  async function loop(state: TaskState): Promise<void> {
    for (let submitted = 0, refusals = 0, idle = 0; !state.completed; ) {
      await turn(state);
      if (state.output.choices[0]?.stop_reason === "model_length") return noteEnd("the context window is full");
      refusals = isRefusal(state.output) ? refusals + 1 : 0;
      if (refusals === MOST_REFUSALS) return noteEnd(`the model refused ${MOST_REFUSALS} times in a row`);
      const replies = await callTools(state, tools);
      if (submission?.take(state, replies) && (++submitted === attempts || !(await turnedDown(state)))) return;

      const byDefault = submission !== undefined || replies.length > 0;
      const next = typeof onContinue === "function" ? await onContinue(state) : byDefault;
      if (!next) return;
      idle = next === true && replies.length === 0 ? idle + 1 : 0;
      if (idle === MOST_IDLE_TURNS && !hasLimit()) {
        const message = `The model called no tool in ${idle} turns in a row. Set a limit to let it go on for longer.`;
        throw new LimitReached("turn", idle, message);
      }
      if (next !== true) say(state, next);
      else if (idle > 0) say(state, nudge);
    }
  }

  const { maxAttempts, ...rest } = options;
  // Null params are left out of keys, where no prompt would then look like the usual one.
  const prompt = options.prompt === null ? false : options.prompt;
  return builtInSolver("react", snakeKeys({ ...rest, prompt, model, attempts: maxAttempts }), async (state) => {
    if (attempts > 1 && !sampleContext()?.score) {
      throw new InputError(
        'react(): "maxAttempts" needs a task with a scorer, to tell a wrong answer from a right one.',
      );
    }
    if (system) state.messages.unshift({ role: "system", content: system });
    await inSpan(options.name ?? "react", "agent", () => loop(state));
    if (submission) state.messages = submission.tidied(state.messages);
  });
}
