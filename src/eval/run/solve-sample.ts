import { setMaxListeners } from "node:events";
import { randomId } from "../../core/hash.js";
import { onAbort } from "../../core/on-abort.js";
import { ModelError } from "../../models/backend.js";
import { currentScope, withScope } from "../../models/scope.js";
import { LimitReached } from "../limits.js";
import type { IdentifiedSample } from "../sample.js";
import { inSample, inSpan, record, type SampleContext } from "../sample-context.js";
import { openSandbox } from "../sandboxes/open.js";
import { initialState, type TaskState } from "../state.js";
import { generateTurns } from "../turn.js";
import { CallWatcher } from "./call-watcher.js";
import { type FinalState, finalState } from "./final-state.js";
import { currentUse } from "./keys.js";
import { pooled } from "./pool.js";
import type { PreparedTask } from "./prepare-task.js";
import { loggedError, type SampleRecord, type Solved } from "./records.js";
import { withRetries } from "./retries.js";
import { checkScore, noSandbox, scoreSample } from "./score-sample.js";
import { sandboxFor } from "./task-sandboxes.js";
import { untilAborted } from "./until-aborted.js";
import { WorkClock } from "./work-clock.js";

export interface Solving {
  task: PreparedTask;
  sample: IdentifiedSample;
  epoch: number;
  /** Names its sandbox, the same way after a crash. */
  name: string;
}

type Opened = Awaited<ReturnType<typeof openSandbox>>;
type Ending = Pick<Solved, "limit" | "error">;

/** A sample that runs out of room or time before the model has said anything shows nothing about the model. */
function causeOf(failure: unknown, { replies, turns }: CallWatcher): unknown {
  const isOverflow = failure instanceof ModelError && failure.kind === "context";
  if (replies > 0) return isOverflow ? new LimitReached("context", 0, failure.message) : failure;
  const isUnanswered = failure instanceof LimitReached && failure.type === "time" && turns > 0;
  return isUnanswered ? new Error(`The model gave no reply within the time limit of ${failure.limit} s.`) : failure;
}

/** Records why the solver stopped short. A limit is an outcome of the model's, and any other failure an error. */
function endingFor(reason: unknown): Ending {
  if (!(reason instanceof LimitReached))
    return { error: record({ event: "error", error: loggedError(reason) }).error as Ending["error"] };
  const { type, limit, message } = reason;
  // Inspect's event has no type for a full context window.
  record({ event: "sample_limit", type: type === "context" ? "custom" : type, limit, message });
  return { limit: { type, limit } };
}

async function runSolver(
  { task }: Solving,
  state: TaskState,
  context: SampleContext,
  watcher: CallWatcher,
): Promise<void> {
  const { timeLimit } = task.limits;
  const controller = new AbortController();
  const { signal } = controller;
  setMaxListeners(0, signal);
  const stopListening = onAbort(context.signal, () => controller.abort(context.signal.reason));
  const clock = timeLimit
    ? new WorkClock(timeLimit, () => controller.abort(new LimitReached("time", timeLimit)))
    : undefined;
  try {
    const solve = () => inSpan("solvers", "solvers", () => task.solver(state, generateTurns));
    await untilAborted(signal, () =>
      inSample({ ...context, signal }, () => withScope({ signal, clock, watcher: watcher.watch }, solve)),
    );
    if (watcher.reached) throw watcher.reached;
    if (watcher.turns > 0 && watcher.isWaiting && !state.output?.completion) {
      throw new Error('The solver ended before the model replied. Put "await" before generate(state).');
    }
    if (watcher.turns === 0 && state.output?.completion === "") {
      currentScope().ledger.warn(
        `The solver of ${task.name} called no model and set no output. Does it lack generate()?`,
      );
    }
  } finally {
    clock?.pause();
    stopListening();
  }
}

async function solveOnce(solving: Solving): Promise<SampleRecord> {
  const { task, sample, epoch, name } = solving;
  const { models, request } = task;
  const { unit, signal = new AbortController().signal } = currentScope();
  const [started_at, state, watcher] = [
    new Date().toISOString(),
    initialState(sample, epoch, models.model.name),
    new CallWatcher(task.limits),
  ];
  const uses = new Set<string>();
  let opened: Opened | undefined;
  const context: SampleContext = {
    ...{ events: [], began: performance.now(), limits: task.limits, signal },
    sandbox() {
      if (!opened) throw noSandbox();
      return opened.sandbox;
    },
    score(now) {
      // An agent that is told its score goes on differently under another scorer.
      uses.add("scorers");
      return Promise.all(task.scorers.map(async ({ score }) => checkScore(await score(now, now.target))));
    },
  };
  const work = async (): Promise<void> => {
    await inSpan("init", "init", async () => {
      const { id, input, target = "", choices, metadata } = sample;
      record({ event: "sample_init", sample: { id, input, target, choices, metadata }, state: {} });
      const spec = sandboxFor(task.definition.sandbox, sample.sandbox);
      const keep = request.options.sandboxCleanup === false;
      if (spec) opened = await openSandbox(spec, { base: request.source.base, sample, name, signal, keep });
      if (opened && keep) currentScope().ledger.warn(`The sandbox of sample ${id} is kept at ${opened.location}`);
    });
    await withScope({ onRole: (role) => uses.add(`role ${role}`) }, () => runSolver(solving, state, context, watcher));
  };
  try {
    let kept: FinalState | undefined;
    const ending = await inSample(context, async (): Promise<Ending> => {
      const failure = await work().then(
        () => undefined,
        (error: unknown) => ({ error }),
      );
      try {
        // The copy is safe from a solver that runs on past its time limit.
        kept = finalState(state);
      } catch (error) {
        return endingFor(error);
      }
      return failure ? endingFor(causeOf(failure.error, watcher)) : {};
    });
    for (const model of watcher.models) if (model !== models.model.name) uses.add(`model ${model}`);
    const solved: Solved = {
      ...{
        uuid: randomId(),
        ...(kept ?? finalState(initialState(sample, epoch, models.model.name))),
        model_usage: { ...watcher.usage },
        ...pooled(context.events),
        ...ending,
        started_at,
      },
      completed_at: new Date().toISOString(),
      total_time: (performance.now() - context.began) / 1000,
      uses: Object.fromEntries([...uses].map((use) => [use, currentUse(use, task)])),
    };
    const scores: SampleRecord["scores"] = {};
    for (const scorer of solved.error || unit?.stop ? [] : task.scorers) {
      scores[scorer.fingerprint] = await scoreSample({ ...solving, solved, sandbox: opened?.sandbox }, scorer);
    }
    return { solved, scores };
  } finally {
    await opened
      ?.close()
      .catch((error: Error) => currentScope().ledger.warn(`A sandbox was left behind: ${error.message}`));
  }
}

/** Runs a sample's solver and then, while its sandbox is there, its scorers. */
export async function solveSample(solving: Solving): Promise<SampleRecord> {
  const [{ solved, scores }, earlier] = await withRetries(
    solving.task.request.options,
    () => solveOnce(solving),
    ({ solved }) => solved.error,
  );
  return { solved: earlier.length > 0 ? { ...solved, error_retries: earlier } : solved, scores };
}
