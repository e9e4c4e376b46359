import { keyOf } from "../../core/hash.js";
import type { Journal } from "../../jobs/journal.js";
import { readRecords } from "../../storage/records.js";
import type { SpooledSample } from "../datasets/select.js";
import type { IdentifiedSample } from "../sample.js";
import type { KeyedScorer } from "./keyed-scorers.js";
import { currentUse } from "./keys.js";
import type { PreparedTask } from "./prepare-task.js";
import { isFailed, type SampleRecord, type Scored, type Solved } from "./records.js";
import { type CheckedSandbox, sandboxFor } from "./task-sandboxes.js";

/** What the journal has for one sample in one epoch. */
export interface Standing {
  sample: IdentifiedSample;
  epoch: number;
  sandbox?: CheckedSandbox;
  /** Of the unit that runs its solver. */
  key: string;
  solved?: Solved;
  /** An output is stored for it that does not hold in this run. */
  isChanged: boolean;
  /** For each of the task's scorers, if the solver succeeded. `key` is of the unit that scores the stored sample. */
  scores: { scorer: KeyedScorer; key: string; scored?: Scored }[];
}

function lookUp(task: PreparedTask, journal: Journal, key: string): Pick<Standing, "key" | "solved" | "scores"> {
  const record = journal.outcome<SampleRecord>(key)?.data;
  if (!record || record.solved.error) return { key, solved: record?.solved, scores: [] };
  const { solved } = record;
  // A stored sample that does not hold leads on to a key of its own for each way in which it does not.
  const changed = Object.keys(solved.uses).flatMap((use) =>
    currentUse(use, task) === solved.uses[use] ? [] : [[use, currentUse(use, task)]],
  );
  if (changed.length > 0) return lookUp(task, journal, keyOf([key, changed]));
  const scores = task.scorers.map((scorer) => {
    const own = keyOf([solved.uuid, scorer.fingerprint]);
    return { scorer, key: own, scored: journal.outcome<Scored>(own)?.data ?? record.scores[scorer.fingerprint] };
  });
  const live = scores.find(({ scored }) => scored?.needs_sandbox);
  return live ? lookUp(task, journal, keyOf([key, live.key])) : { key, solved, scores };
}

/** Each chosen sample in each epoch, a sample's epochs together. */
export async function* standings(task: PreparedTask, journal: Journal): AsyncGenerator<Standing> {
  for await (const { sample, digest } of readRecords<SpooledSample>(task.spool)) {
    const sandbox = task.sandboxes.get(JSON.stringify(sandboxFor(task.definition.sandbox, sample.sandbox)));
    for (let epoch = 1; epoch <= task.epochs; epoch++) {
      const first = keyOf([digest, sample.id, epoch, sandbox?.digest ?? null]);
      const found = lookUp(task, journal, first);
      yield { sample, epoch, sandbox, ...found, isChanged: found.key !== first };
    }
  }
}

export type Stage = "new" | "errored" | "unscored" | "scorer errored" | "done";

export function stageOf({ solved, scores }: Standing): Stage {
  if (!solved) return "new";
  if (solved.error) return "errored";
  if (scores.some(({ scored }) => !scored)) return "unscored";
  return scores.some(({ scored }) => scored && isFailed(scored)) ? "scorer errored" : "done";
}
