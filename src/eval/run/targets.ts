import { InputError } from "../../core/errors.js";
import { describe } from "../../jobs/fingerprint.js";
import { readRecords } from "../../storage/records.js";
import type { SpooledSample } from "../datasets/select.js";
import { SCORER_NAMES } from "../scorers/table.js";
import type { KeyedScorer } from "./keyed-scorers.js";

const comparesWithTarget = ({ info, score }: KeyedScorer): boolean =>
  SCORER_NAMES.includes(info.name) && !info.name.startsWith("model_graded") && describe(score).code.length === 0;

/** A dataset whose target column has another name would be paid for, and then be unscored. */
export async function requireTargets(scorers: readonly KeyedScorer[], spool: string): Promise<void> {
  const comparing = scorers.find(comparesWithTarget);
  if (!comparing) return;
  for await (const { sample } of readRecords<SpooledSample>(spool)) if (sample.target?.length) return;
  throw new InputError(
    `No sample has a "target" for ${comparing.key} to compare with. For a file, name its column in "fields".`,
  );
}
