import { InputError } from "../../core/errors.js";
import { randomId } from "../../core/hash.js";
import { canonicalJson } from "../../core/json.js";
import { type RandomCase, randomCases } from "../../scan/rates/sample.js";
import { idKey } from "../../scan/validation/case.js";
import { editLabelFile, LabelFile } from "../../scan/validation/label-file.js";
import { drawnWith } from "../../scan/validation/origin.js";
import { type Label, recordLabel, seedFor } from "../../scan/validation/record-label.js";
import { sqlString } from "../../sql/database.js";
import type { Site } from "../site.js";
import { type OpenScanner, openScanner } from "./folder.js";
import { type LabelsRef, labelsPath } from "./labels.js";
import { Recent } from "./recent.js";
import { logPlace, rowsOf } from "./result.js";
import { resultsIn } from "./store.js";

const FIRST_DRAW = 500;
const MOST_UNDONE = 1000;

export interface DrawRef extends LabelsRef {
  /** For a file that holds no draw yet. */
  seed?: number;
}

function fileToWrite(site: Site, scan: OpenScanner, labels?: string): string {
  const path = labelsPath(site, scan, labels);
  if (path) return path;
  const advice =
    site.locations.roots.length > 0 ? "Choose" : "Open a local folder too (inquest view s3://... DIR), and choose";
  throw new InputError(
    `This scan is in S3, but validation files stay local. ${advice} a local file under "Labels in".`,
  );
}

const orders = (): Recent<{ cases: RandomCase[]; unscanned: number }> => new Recent(4);

/** The first case in the random order that has no label from the draw. It holds nothing that the judge said. */
export async function nextCase(site: Site, ref: DrawRef) {
  const scan = await openScanner(site, ref);
  const file = await LabelFile.read(fileToWrite(site, scan, ref.labels));
  const seed = seedFor(file, file.seed ?? ref.seed);
  const isOpen = ({ id }: RandomCase): boolean => {
    const row = file.get(id);
    return row?.origin !== drawnWith(seed) || Object.keys(row.labels).length === 0;
  };
  for (let size = FIRST_DRAW; ; size *= 4) {
    const options = { scanner: ref.scanner, seed, size };
    const { cases, unscanned } = await site
      .keep(orders)
      .get(JSON.stringify([scan.folder, options]), scan.version, () => randomCases(scan.folder, options));
    const place = cases.findIndex(isOpen);
    const next = cases[place];
    if (!next && cases.length === size) continue;
    const draw = { seed, isSeedFixed: file.seed !== undefined, unscanned, done: next ? place : cases.length };
    if (!next) return { ...draw, next };
    const { stored, query } = await resultsIn(site, scan);
    const [row] = await query<{ key: string; input_type: string }>(
      `SELECT key, input_type FROM ${stored} WHERE transcript_id = ${sqlString(next.transcript_id)}
      AND coalesce(case_id, '') = ${sqlString(next.id.join(","))} LIMIT 1`,
    );
    if (!row) throw new InputError("The scan has changed while its cases were drawn. Reload the page.");
    const { transcript_id, id: input_ids, source_uri } = next;
    return { ...draw, next: { ...row, transcript_id, input_ids, log: logPlace(site, source_uri) } };
  }
}

type Cells = ReturnType<LabelFile["get"]>;

/** What each label replaced stays here, so that a browser can never name a label's origin. */
const edits = (): Map<string, { file: string; ids: string[]; before: Cells; after: Cells }> => new Map();

interface LabelRequest extends DrawRef {
  key: string;
  given: Omit<Label, "id">;
  isRandom?: boolean;
}

/** Only the case that the random order serves next can be labelled as part of it. Gives the token that undoes it. */
export async function label(site: Site, { key, given, isRandom, ...ref }: LabelRequest): Promise<string> {
  const path = fileToWrite(site, await openScanner(site, ref), ref.labels);
  const [{ input_ids: ids }] = await rowsOf(site, { ...ref, key });
  if (idKey(ids) === "") throw new InputError("This input has no id, so a validation file cannot name it.");
  const draw = isRandom ? await nextCase(site, ref) : undefined;
  if (draw && draw.next?.key !== key)
    throw new InputError("This case is not the next in the random order, so its label was not recorded.");
  const before = (await LabelFile.read(path)).get(ids);
  await recordLabel(path, { id: ids, ...given }, { seed: draw?.seed });
  const [token, kept] = [randomId(), site.keep(edits)];
  kept.set(token, { file: site.locations.idOf(path), ids, before, after: (await LabelFile.read(path)).get(ids) });
  for (const [oldest] of kept) if (kept.size > MOST_UNDONE) kept.delete(oldest);
  return token;
}

export async function undoLabel(site: Site, token: string): Promise<void> {
  const edit = site.keep(edits).get(token);
  if (!edit) throw new InputError("This label can no longer be undone. Label the case again, or edit the file.");
  const { ids, before, after } = edit;
  await editLabelFile(site.locations.pathOf(edit.file), (file) => {
    if (canonicalJson(file.get(ids) ?? null) !== canonicalJson(after ?? null))
      throw new InputError("This label has been changed since, so it was left as it is.");
    file.set(ids, Object.fromEntries(file.targetColumns.map((name) => [name, ""])));
    file.set(ids, { ...before?.labels, origin: before?.origin ?? "" });
  });
  site.keep(edits).delete(token);
}
