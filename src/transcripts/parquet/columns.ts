import { definedOnly, isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import { parseJson } from "../../core/lenient-json.js";
import { INFO_FIELDS, type TranscriptInfo } from "../../core/transcript.js";
import { type ColumnType, textCell } from "../../sql/staged-table.js";
import { pastLimit } from "../../storage/text-limits.js";

export const CONTENT_COLUMNS = ["messages", "events", "timelines", "events_data"] as const;

/** The columns of every file that Scout writes. */
export const SCHEMA: ReadonlyMap<string, ColumnType> = new Map<string, ColumnType>([
  ...Object.entries(INFO_FIELDS),
  ["trust_content", "boolean"],
  ...CONTENT_COLUMNS.map((name) => [name, "json"] as const),
]);

/** What the first databases called some fields. */
const OLD_NAMES: Record<string, string> = {
  task_set: "task_name",
  date: "eval_created",
  agent: "solver",
  agent_args: "solver_args",
  model_options: "generate_config",
};

/** Objects and arrays are stored as JSON text. */
function unpacked(cell: JsonValue): JsonValue {
  if (typeof cell !== "string" || !/^[[{]/.test(cell) || pastLimit(cell)) return cell;
  try {
    return parseJson(cell) as JsonValue;
  } catch {
    return cell;
  }
}

function scoreOf(cell: JsonValue): JsonValue {
  if (typeof cell !== "string") return cell;
  if (/^([Tt]rue|[Ff]alse)$/.test(cell)) return cell.toLowerCase() === "true";
  return /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/.test(cell) ? Number(cell) : unpacked(cell);
}

function fieldOf(name: string, type: ColumnType, cell: JsonValue): JsonValue | undefined {
  if (cell === null) return undefined;
  if (name === "score") return scoreOf(cell);
  if (type === "text") return textCell(cell);
  if (type === "boolean") return Boolean(scoreOf(cell));
  if (type !== "json") return Number.isNaN(Number(cell)) ? undefined : Number(cell);
  const value = unpacked(cell);
  return isRecord(value) ? value : undefined;
}

/** A row's columns, other than its content, as a transcript's fields and metadata. */
export function infoOf(row: JsonObject): TranscriptInfo {
  const fields = Object.entries(INFO_FIELDS).map(([name, type]) => [
    name,
    fieldOf(name, type, row[name in row ? name : (OLD_NAMES[name] ?? name)] ?? null),
  ]);
  const metadata = Object.entries(row)
    .filter(([name, cell]) => cell !== null && !(name in INFO_FIELDS) && name !== "filename")
    .map(([name, cell]) => [name, unpacked(cell)]);
  return { ...definedOnly(Object.fromEntries(fields)), metadata: Object.fromEntries(metadata) } as TranscriptInfo;
}
