import { randomId } from "../../core/hash.js";
import type { JsonObject, JsonValue } from "../../core/json.js";
import type { TimelineSpan } from "../../core/timeline.js";
import { INFO_FIELDS, type InfoField, type Transcript } from "../../core/transcript.js";
import type { Cell, ColumnType } from "../../sql/staged-table.js";
import { SCHEMA } from "./columns.js";
import { poolEvents } from "./pooling.js";

const MARK = randomId();
const MARKED = new RegExp(`"${MARK}(NaN|-?Infinity)"`, "g");

/** JSON as Python writes it: a score of NaN must not become null, which Scout refuses. */
function pythonJson(value: unknown): string {
  const json = JSON.stringify(value, (_key, item: unknown) =>
    typeof item === "number" && !Number.isFinite(item) ? MARK + item : item,
  );
  return json.replace(MARKED, "$1");
}

function cellOf(value: JsonValue | undefined): Cell {
  return typeof value === "object" && value !== null ? pythonJson(value) : value;
}

function storedSpan(span: TimelineSpan): object {
  const content = span.content.map((item) =>
    item.type === "span" ? storedSpan(item) : { type: "event", event: item.event.uuid },
  );
  return { ...span, content, branches: span.branches.map(storedSpan) };
}

function typeOf(cell: Cell): ColumnType {
  if (typeof cell === "number") return Number.isSafeInteger(cell) ? "integer" : "number";
  return typeof cell === "boolean" ? "boolean" : "text";
}

function widened(a: ColumnType, b: ColumnType): ColumnType {
  if (a === b) return a;
  return [a, b].every((type) => type === "integer" || type === "number") ? "number" : "text";
}

// DuckDB adds the last two itself.
const RESERVED = new Set([...SCHEMA.keys(), "", "filename", "file_row_number"]);

/** The columns of one file, which grow with the metadata that its transcripts bring. */
export class Columns {
  readonly types = new Map(SCHEMA);
  readonly #nameOfKey = new Map<string, string>();
  /** In lower case, since DuckDB takes names that differ only in case for the same. */
  readonly #taken = new Set(RESERVED);

  #name(key: string, metadata: JsonObject): string {
    let name = this.#nameOfKey.get(key);
    if (name !== undefined) return name;
    name = key;
    while (this.#taken.has(name.toLowerCase()) || (name !== key && name in metadata)) name = `metadata_${name}`;
    this.#taken.add(name.toLowerCase());
    this.#nameOfKey.set(key, name);
    return name;
  }

  row(transcript: Transcript): Record<string, Cell> {
    const { messages, metadata, timelines } = transcript;
    const { events, events_data } = poolEvents(transcript.events);
    const cells: [string, Cell][] = [
      ...(Object.keys(INFO_FIELDS) as InfoField[]).map((name): [string, Cell] => [name, cellOf(transcript[name])]),
      ["messages", pythonJson(messages)],
      ["events", pythonJson(events)],
      ["events_data", pythonJson(events_data)],
    ];
    if (timelines.length > 0) {
      cells.push(["timelines", pythonJson(timelines.map((line) => ({ ...line, root: storedSpan(line.root) })))]);
    }
    for (const [key, value] of Object.entries(metadata)) {
      if (value == null) continue;
      const cell = cellOf(value);
      const name = key === "trust_content" && typeof cell === "boolean" ? key : this.#name(key, metadata);
      this.types.set(name, widened(this.types.get(name) ?? typeOf(cell), typeOf(cell)));
      cells.push([name, cell]);
    }
    return Object.fromEntries(cells);
  }
}
