import { isRecord } from "../../core/json.js";
import { INFO_FIELDS, type InfoField } from "../../core/transcript.js";
import { type Cell, type ColumnType, type Row, textCell } from "../../sql/staged-table.js";
import { type Result, VALUE_TYPES, valueTypeOf } from "../result.js";
import type { CaseOutcome } from "../validation/tally.js";
import type { Pair, Report } from "./pairs.js";
import type { Plan } from "./plan.js";

/** A row of a scanner's Parquet file. */
export type StoredRow = Row;

const INFO_NAMES = Object.keys(INFO_FIELDS) as InfoField[];
const columnOf = (field: InfoField): string => (field === "transcript_id" ? field : `transcript_${field}`);
const all = (type: ColumnType, names: string): [string, ColumnType][] => names.split(/\s+/).map((name) => [name, type]);

/** Scout's columns, then the last three, which are ours. `input` stays empty: a row does not copy its transcript. */
export const COLUMNS: ReadonlyMap<string, ColumnType> = new Map([
  ...INFO_NAMES.map((field): [string, ColumnType] => [columnOf(field), INFO_FIELDS[field]]),
  ...all("boolean", "transcript_trust_content"),
  ...all("json", "transcript_metadata"),
  ...all("text", "scan_id"),
  ...all("json", "scan_tags scan_metadata"),
  ...all("text", "scan_git_origin scan_git_version scan_git_commit scanner_key scanner_name"),
  ...all("integer", "scanner_version"),
  ...all("text", "scanner_package_version scanner_file"),
  ...all("json", "scanner_params"),
  ...all("text", "input_type"),
  ...all("json", "input_ids input"),
  ...all("text", "timestamp uuid label value value_type answer explanation"),
  ...all("json", "metadata message_references event_references validation_target validation_result"),
  ...all("text", "validation_predicate validation_split scan_error scan_error_traceback scan_error_type"),
  ...all("integer", "scan_total_tokens"),
  ...all("json", "scan_model_usage scan_events"),
  ...all("number", "scan_cost_usd"),
  ...all("text", "transcript_content_hash scanner_fingerprint"),
] as [string, ColumnType][]);

export function tokensOf({ usage = {} }: Report): number {
  return Object.values(usage).reduce((sum, { total_tokens }) => sum + total_tokens, 0);
}

export function resultCells({
  uuid,
  label,
  value,
  type,
  answer,
  explanation,
  metadata,
  references = [],
}: Result): StoredRow {
  // A type of the scanner's own does not say how to read the value, so that is always JSON.
  const isOwnType = type !== undefined && !VALUE_TYPES.includes(type);
  return {
    uuid,
    label,
    value: isOwnType ? JSON.stringify(value) : textCell(value),
    value_type: type ?? valueTypeOf(value),
    answer,
    explanation,
    metadata: metadata ?? {},
    message_references: references.filter((each) => each.type === "message"),
    event_references: references.filter((each) => each.type === "event"),
  };
}

function validationCells({ target, valid, predicate, split }: CaseOutcome): StoredRow {
  const byKey = Object.entries(isRecord(valid) ? valid : {}).map(([key, each]) => [`validation_result_${key}`, each]);
  return {
    validation_target: JSON.stringify(target),
    validation_result: textCell(valid),
    validation_predicate: predicate,
    validation_split: split,
    ...Object.fromEntries(byKey),
  };
}

const INFO_COLUMNS = INFO_NAMES.map((field) => ({
  field,
  name: columnOf(field),
  isJson: INFO_FIELDS[field] === "json",
}));
const NO_RESULT: StoredRow = { metadata: "{}", message_references: "[]", event_references: "[]" };
/** Rows start as copies of this. One that grew cell by cell would be several times slower to fill and to write. */
const BLANK: StoredRow = Object.fromEntries([...COLUMNS.keys()].map((name) => [name, undefined]));

export function storedRow(
  plan: Plan,
  { entry: { info }, scanner, record }: Pair,
  report: Report,
  checked?: CaseOutcome,
): StoredRow {
  const { trust_content } = info.metadata;
  const row = { ...BLANK };
  for (const { field, name, isJson } of INFO_COLUMNS)
    row[name] = isJson ? textCell(info[field]) : (info[field] as Cell);
  const cells = {
    transcript_trust_content: typeof trust_content === "boolean" ? trust_content : undefined,
    transcript_metadata: info.metadata,
    transcript_content_hash: record?.hash,
    scan_id: plan.scan_id,
    scan_tags: JSON.stringify(plan.tags),
    scan_metadata: JSON.stringify(plan.metadata),
    scan_git_origin: plan.revision?.origin,
    scan_git_commit: plan.revision?.commit,
    scanner_key: scanner.key,
    scanner_name: scanner.name,
    scanner_version: scanner.version,
    scanner_file: scanner.file,
    scanner_params: JSON.stringify(scanner.params),
    scanner_fingerprint: scanner.fingerprint,
    input_type: report.input_type,
    input_ids: report.input_ids,
    timestamp: report.timestamp,
    scan_error: report.error?.message,
    scan_error_traceback: report.error?.traceback,
    scan_error_type: report.error?.kind,
    scan_total_tokens: tokensOf(report),
    scan_model_usage: report.usage ?? {},
    scan_events: "[]",
    scan_cost_usd: report.cost === undefined ? 0 : report.cost,
  };
  return Object.assign(
    row,
    cells,
    report.result ? resultCells(report.result) : NO_RESULT,
    checked && validationCells(checked),
  );
}
