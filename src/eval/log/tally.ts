import { createHash } from "node:crypto";
import { isRefusal, type ModelUsage } from "../../core/model-output.js";
import type { Journal } from "../../jobs/journal.js";
import { readRecords } from "../../storage/records.js";
import { TextWriter } from "../../storage/write.js";
import type { Reductions } from "../../transcripts/inspect/write-log.js";
import type { LoggedError, LoggedSample } from "../../transcripts/inspect/write-shape.js";
import { ScoreBoard } from "../results/score-board.js";
import type { PreparedTask } from "../run/prepare-task.js";
import type { TaskProgress, TaskReport } from "../run/report.js";
import { stageOf, standings } from "../run/standing.js";
import { addModelUsage, loggedSample } from "./logged-sample.js";

export interface Tally {
  /** Samples with nothing left to do, and those that have an output. */
  stored: Pick<TaskProgress, "done" | "reused">;
  counts: Pick<TaskReport, "errors" | "pending" | "unscored" | "ungraded" | "cut_off" | "limited" | "refused">;
  scores: ReturnType<ScoreBoard["scores"]>;
  reductions: Reductions[];
  stats: { started_at: string; completed_at: string; model_usage: Record<string, ModelUsage> };
  firstError?: LoggedError;
  /** A hash of which outputs and scores there are. */
  state: string;
  warnings: string[];
}

/** Reads a task's samples once, for its counts and metrics. The reduced scores go to files beside its spool. */
export async function tallyTask(task: PreparedTask, journal: Journal): Promise<Tally> {
  const { scorers, epochs, reducers, definition } = task;
  const board = new ScoreBoard(scorers, { epochs, reducers, metrics: definition.metrics });
  const counts = { errors: 0, pending: 0, unscored: 0, ungraded: 0, cut_off: 0, limited: 0, refused: 0 };
  const stored = { done: 0, reused: 0 };
  const stats: Tally["stats"] = { started_at: "", completed_at: "", model_usage: {} };
  const spools = new Map<string, { scorer: string; reducer?: string; writer: TextWriter }>();
  const state = createHash("sha256");
  let firstError: LoggedError | undefined;
  let scored: LoggedSample[] = [];

  const count = (sample: LoggedSample): void => {
    state.update(`${sample.uuid} ${sample.events.map(({ uuid }) => uuid)}`);
    addModelUsage(stats.model_usage, sample.model_usage);
    if (!stats.started_at || sample.started_at < stats.started_at) stats.started_at = sample.started_at;
    if (sample.completed_at > stats.completed_at) stats.completed_at = sample.completed_at;
    firstError ??= sample.error && { ...sample.error, message: `Sample ${sample.id}: ${sample.error.message}` };
    if (sample.error) return void counts.errors++;
    scored.push(sample);
    if (Object.keys(sample.scores ?? {}).length < scorers.length) counts.unscored++;
    if (sample.limit) counts.limited++;
    if (sample.output.choices[0]?.stop_reason === "max_tokens") counts.cut_off++;
    if (isRefusal(sample.output)) counts.refused++;
  };
  try {
    for await (const standing of standings(task, journal)) {
      const stage = stageOf(standing);
      if (stage === "done") stored.done++;
      if (stage !== "new" && stage !== "errored") stored.reused++;
      const sample = loggedSample(standing);
      if (sample && !sample.error && standing.scores.some(({ scored }) => scored?.ungraded)) counts.ungraded++;
      if (sample) count(sample);
      else counts.pending++;
      const [first] = scored;
      if (standing.epoch < epochs || !first) continue;
      for (const { scorer, reducer, score } of board.add(
        first,
        scored.map(({ scores = {} }) => scores),
      )) {
        const spool = spools.get(`${scorer} ${reducer}`) ?? {
          scorer,
          reducer,
          writer: new TextWriter(`${task.spool}.${task.id}.reduced-${spools.size}`),
        };
        spools.set(`${scorer} ${reducer}`, spool);
        if (![score.value].flat().includes(null)) spool.writer.writeRecord({ ...score, sample_id: first.id });
      }
      scored = [];
    }
  } finally {
    for (const { writer } of spools.values()) writer.close();
  }
  const reductions = [...spools.values()].map(
    ({ writer, ...names }): Reductions => ({ ...names, samples: readRecords(writer.path) }),
  );
  const warnings: string[] = [];
  const scores = board.scores((message) => warnings.push(message));
  return { stored, counts, scores, warnings, reductions, stats, firstError, state: state.digest("hex") };
}

export function metricsOf({ scores }: Pick<Tally, "scores">): TaskReport["metrics"] {
  const hasSeveral = new Set(scores.map(({ reducer }) => reducer)).size > 1;
  const isShared = (name: string, scorer: string): boolean =>
    scores.some((other) => other.name === name && other.scorer !== scorer);
  return Object.fromEntries(
    scores.map(({ name, scorer, reducer, metrics }) => [
      `${isShared(name, scorer) ? `${scorer}.` : ""}${name}${hasSeveral ? `/${reducer}` : ""}`,
      Object.fromEntries(Object.entries(metrics).map(([metric, { value }]) => [metric, value])),
    ]),
  );
}
