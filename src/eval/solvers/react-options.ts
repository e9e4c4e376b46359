import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import type { Score } from "../../core/score.js";
import type { ModelLike } from "../../models/get-model.js";
import type { TaskState } from "../state.js";
import type { Tool } from "../tool.js";
import { checkOptions, either, FLAG, FUNCTION, MAP, MODEL, TEXT, whole } from "./options.js";
import { AGENT } from "./prompts.js";
import type { SubmitOptions } from "./submission.js";

/** The paragraphs of an agent's system message. `null` leaves one out, and `{submit}` is the submit tool's name. */
interface AgentPrompt {
  instructions?: string;
  assistantPrompt?: string | null;
  submitPrompt?: string | null;
}

export interface ReactOptions {
  /** Of its span in the log. */
  name?: string;
  /** Instructions that go before the standard ones, or each part by itself, or `null` for no system message. */
  prompt?: string | AgentPrompt | null;
  tools?: readonly Tool[];
  model?: ModelLike;
  /** How many answers it may hand in. Each but the last is judged by the task's first scorer. */
  maxAttempts?: number;
  incorrectMessage?: string | ((state: TaskState, scores: (Score | undefined)[]) => string | Promise<string>);
  /** With `false` there is no submit tool, and the agent ends when it calls no tool. */
  submit?: boolean | SubmitOptions;
  /** What to say when it calls no tool. A function is asked after every turn: false stops, and text is said. */
  onContinue?: string | ((state: TaskState) => boolean | string | Promise<boolean | string>);
  /** How many times to repeat a call that was refused. */
  retryRefusals?: number;
}

export function checkReactOptions(options: ReactOptions): void {
  checkOptions("react()", options, {
    name: TEXT,
    prompt: either(TEXT, MAP),
    tools: ["a list of tools", z.array(z.unknown())],
    model: MODEL,
    maxAttempts: whole(1),
    incorrectMessage: either(TEXT, FUNCTION),
    submit: either(FLAG, MAP),
    onContinue: either(TEXT, FUNCTION),
    retryRefusals: whole(0),
  });
  const { prompt, submit, maxAttempts, onContinue } = options;
  if (isRecord(prompt)) {
    checkOptions("react(): prompt", prompt, { instructions: TEXT, assistantPrompt: TEXT, submitPrompt: TEXT });
  }
  if (isRecord(submit)) {
    const rules = { name: TEXT, description: TEXT, answerOnly: FLAG, answerDelimiter: TEXT, keepInMessages: FLAG };
    checkOptions("react(): submit", submit, rules);
  }
  if (submit === false && ((maxAttempts ?? 1) > 1 || typeof onContinue === "string")) {
    throw new InputError(
      'react(): "maxAttempts" and a text for "onContinue" need the submit tool. Remove submit: false.',
    );
  }
}

export function systemText({ prompt = {} }: ReactOptions, canSubmit: boolean): string {
  if (prompt === null) return "";
  const parts = typeof prompt === "string" ? { instructions: prompt } : prompt;
  const { instructions, assistantPrompt = AGENT.assistant, submitPrompt = AGENT.submit } = parts;
  const needsSubmit = canSubmit && !assistantPrompt?.includes("{submit}");
  return [instructions, assistantPrompt, needsSubmit && submitPrompt].filter(Boolean).join("\n\n");
}
