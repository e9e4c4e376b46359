import { existsSync } from "node:fs";
import { join } from "node:path";
import type { JsonValue } from "../../core/json.js";
import { resultOf, resultRows } from "../../scan/folder/result-row.js";
import type { Correction } from "../../scan/rates/correction.js";
import { storedRates } from "../../scan/rates/tally.js";
import { plainText } from "../../scan/render/message.js";
import { idKey, readCase } from "../../scan/validation/case.js";
import { readCaseFile } from "../../scan/validation/files.js";
import { DECLARED, seedOf } from "../../scan/validation/origin.js";
import { type ValidationSet, validationSet } from "../../scan/validation/set.js";
import { type ValidationReport, ValidationTally } from "../../scan/validation/tally.js";
import { sqlString } from "../../sql/database.js";
import { isMirrored } from "../../storage/mirror/paths.js";
import type { Site } from "../site.js";
import { type OpenScanner, openScanner, type ScannerRef } from "./folder.js";
import { Recent } from "./recent.js";
import { statusOf } from "./status.js";
import { resultsIn } from "./store.js";

export interface LabelsRef extends ScannerRef {
  /** The id of a validation file. Without it, the scanner's own. */
  labels?: string;
}

export interface Mark {
  target: JsonValue;
  text: string;
  agreement: "agrees" | "disagrees" | "unchecked";
  isDrawn: boolean;
}

interface Checked {
  /** Absent while no case is labelled. */
  set?: ValidationSet;
  report?: ValidationReport;
  /** By `idKey`. */
  marks: Map<string, Mark>;
  /** The scanner's own file is not there yet, so this is the validation that the scan was run with. */
  isStored: boolean;
}

/** A scanner's own file has a folder to itself, since a running scan holds the lock of the scan's. A scan in S3 has none. */
export function labelsPath(site: Site, { folder, scanner }: OpenScanner, labels?: string): string | undefined {
  if (labels === undefined && isMirrored(folder)) return undefined;
  const id = labels ?? site.locations.idOf(join(folder, "labels", `${scanner.key}.csv`));
  return site.locations.pathOf(id, { mustExist: false });
}

function marksOf(report: ValidationReport | undefined, set?: ValidationSet): Map<string, Mark> {
  const marks = new Map<string, Mark>();
  for (const { id, labels, target = labels ?? null, origin } of set?.cases ?? []) {
    const isDrawn = seedOf(origin) !== undefined;
    marks.set(idKey(id), { target, text: plainText(target), agreement: "unchecked", isDrawn });
  }
  for (const { id, target, valid } of report?.entries ?? []) {
    const known = marks.get(idKey(id)) ?? { target, text: plainText(target), agreement: "unchecked", isDrawn: false };
    const agrees =
      (typeof valid === "boolean" ? valid : Object.values(valid).every(Boolean)) && known.agreement !== "disagrees";
    marks.set(idKey(id), { ...known, agreement: agrees ? "agrees" : "disagrees" });
  }
  return marks;
}

async function check(site: Site, scan: OpenScanner, path: string | undefined, isOwn: boolean): Promise<Checked> {
  if (!path || !existsSync(path)) {
    const isStored = isOwn && scan.scanner.isValidated;
    const report = isStored ? (await statusOf(site, scan)).scanners[scan.scanner.key]?.validation : undefined;
    return { report, marks: marksOf(report), isStored: report !== undefined };
  }
  if (!(await readCaseFile(path)).some(readCase)) return { marks: new Map(), isStored: false };
  const [set, { stored, query }] = [await validationSet(path), await resultsIn(site, scan)];
  const tally = new ValidationTally(set);
  const ids = set.cases.map(({ id }) => sqlString(idKey(id)));
  const columns = "input_id, input_ids, label, value, value_type, answer, scan_error";
  for (const cells of await query(`SELECT ${columns} FROM ${stored} WHERE nfc_normalize(case_id) IN (${ids})`))
    for (const row of resultRows(cells, false))
      await tally.add(row.input_ids, row.scan_error === null ? { result: resultOf(row) } : { error: row.scan_error });
  const report = tally.report();
  return { set, report, marks: marksOf(report, set), isStored: false };
}

const checks = (): Recent<Checked> => new Recent(8);

export async function checkedLabels(site: Site, ref: LabelsRef): Promise<Checked> {
  const scan = await openScanner(site, ref);
  const path = labelsPath(site, scan, ref.labels);
  const version = scan.version + (path ? await site.locations.version(path) : "");
  const key = JSON.stringify([scan.folder, ref.scanner, ref.labels]);
  return site.keep(checks).get(key, version, () => check(site, scan, path, ref.labels === undefined));
}

export async function validationDocument(site: Site, ref: LabelsRef) {
  const { report, isStored } = await checkedLabels(site, ref);
  const path = labelsPath(site, await openScanner(site, ref), ref.labels);
  const file = path && site.locations.idOf(path);
  if (!report) return { file, isStored, report };
  const { coverage, overall, by_key } = report;
  const errors = report.errors.map(({ reason }) => site.locations.withIds(reason));
  return { file, isStored, report: { coverage, overall, by_key, errors } };
}

const corrections = (): Recent<Correction[]> => new Recent(8);

/** Empty unless some label is of a random case, which spares a pass over the scan. */
export async function correctionsOf(site: Site, ref: LabelsRef): Promise<Correction[]> {
  const [scan, { set, isStored }] = [await openScanner(site, ref), await checkedLabels(site, ref)];
  if (isStored) {
    const { corrected = [] } = (await statusOf(site, scan)).scanners[ref.scanner] ?? {};
    return corrected.filter(({ origin }) => origin !== "unknown");
  }
  if (!set?.cases.some(({ origin }) => origin === DECLARED || seedOf(origin) !== undefined)) return [];
  const read = async (): Promise<Correction[]> =>
    (await storedRates(scan.folder, ref.scanner, { set })).corrected ?? [];
  return site
    .keep(corrections)
    .get(JSON.stringify([scan.folder, ref.scanner]), scan.version + JSON.stringify(set), read);
}
