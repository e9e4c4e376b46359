import { copyOf } from "../../core/copy.js";
import { InputError } from "../../core/errors.js";
import { definedOnly, isRecord } from "../../core/json.js";
import type { Score } from "../../core/score.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { shorten } from "../../core/text.js";
import { currentScope, withScope } from "../../models/scope.js";
import type { IdentifiedSample } from "../sample.js";
import { inSample, inSpan, record, type SampleContext } from "../sample-context.js";
import type { Sandbox } from "../sandboxes/sandbox.js";
import { initialState, type TaskState } from "../state.js";
import { CallWatcher } from "./call-watcher.js";
import type { KeyedScorer } from "./keyed-scorers.js";
import { unpooled } from "./pool.js";
import type { PreparedTask } from "./prepare-task.js";
import { loggedError, type Scored, type Solved } from "./records.js";
import { withRetries } from "./retries.js";
import { sandboxFor } from "./task-sandboxes.js";
import { untilAborted } from "./until-aborted.js";

export interface Scoring {
  task: PreparedTask;
  sample: IdentifiedSample;
  epoch: number;
  solved: Solved;
  /** Absent when a stored sample is scored again. */
  sandbox?: Sandbox;
}

export const noSandbox = (): InputError =>
  new InputError('The task has no sandbox. Give it one, such as sandbox: "docker".');

const isScalar = (value: unknown): boolean =>
  typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);

/** A score that a log can hold. Its value is null when the sample is unscored. */
export function checkScore(returned: unknown): Score {
  if (returned == null) return { value: null };
  if (!isRecord(returned) || returned.value === undefined) {
    const found =
      typeof returned === "function" ? "a function. Write match(), not match" : shorten(JSON.stringify(returned), 60);
    throw new TypeError(`A scorer must return { value: ... }, not ${found}.`);
  }
  rejectUnknownOptions("A score", returned, ["value", "answer", "explanation", "metadata", "reason"]);
  const {
    value,
    answer = "",
    explanation = "",
    metadata = {},
  } = { ...definedOnly(returned), value: returned.value } as Record<string, unknown>;
  if (typeof answer !== "string" || typeof explanation !== "string" || !isRecord(metadata)) {
    throw new TypeError("A score's answer and explanation must be text, and its metadata an object.");
  }
  const isNone = (each: unknown): boolean => each === null || Number.isNaN(each);
  const fits = isRecord(value)
    ? Object.values(value).every((each) => isNone(each) || isScalar(each))
    : isNone(value) || [value].flat().every(isScalar);
  if (!fits)
    throw new TypeError("A score's value must be text, a number or a boolean, or a flat list or map of those.");
  return JSON.parse(JSON.stringify({ ...definedOnly(returned), value })) as Score;
}

/** Every scorer gets its own copy of what was stored, so that scoring later gives what scoring at once does. */
function stateOf({ task, sample, epoch, solved }: Scoring): TaskState {
  const { messages, output, metadata, store } = solved;
  return {
    ...initialState(sample, epoch, task.models.model.name),
    ...copyOf({ messages, output, metadata, store }),
  };
}

async function scoreOnce(scoring: Scoring, { key, score: run }: KeyedScorer): Promise<Scored> {
  const { task, sample, solved, sandbox } = scoring;
  const watcher = new CallWatcher({}, "scorer");
  const signal = currentScope().signal ?? new AbortController().signal;
  const outcome: Omit<Scored, "events"> = { model_usage: watcher.usage };
  const context: SampleContext = {
    ...{ events: unpooled(solved), began: performance.now() - 1000 * solved.total_time, limits: {}, signal },
    spanId: scorersSpan(solved),
    sandbox() {
      if (sandbox) return sandbox;
      if (sandboxFor(task.definition.sandbox, sample.sandbox)) outcome.needs_sandbox = true;
      throw noSandbox();
    },
  };
  const before = context.events.length;
  const work = async (): Promise<void> => {
    try {
      const state = stateOf(scoring);
      const score = checkScore(await untilAborted(signal, async () => run(state, state.target)));
      if (score.value === null && score.reason === "grader_failed") outcome.ungraded = true;
      if (score.value === null) record({ event: "info", source: key, data: { unscored: true, ...score } });
      else outcome.score = record({ event: "score", score, target: sample.target, scorer: key }).score;
    } catch (error) {
      outcome.error = record({ event: "error", error: loggedError(error) }).error as Scored["error"];
    }
  };
  await inSample(context, () => withScope({ watcher: watcher.watch }, () => inSpan(key, "scorer", work)));
  return outcome.needs_sandbox
    ? { needs_sandbox: true, events: [], model_usage: {} }
    : { ...outcome, events: context.events.slice(before) };
}

/** The id of the span that holds a sample's scorers, whenever each of them ran. */
export const scorersSpan = ({ uuid }: Solved): string => `${uuid}-scorers`;

export async function scoreSample(scoring: Scoring, scorer: KeyedScorer): Promise<Scored> {
  const [scored] = await withRetries(
    scoring.task.request.options,
    () => scoreOnce(scoring, scorer),
    ({ error }) => error,
  );
  return scored;
}
