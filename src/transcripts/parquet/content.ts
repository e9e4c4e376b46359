import { sha256 } from "../../core/hash.js";
import type { JsonObject, JsonValue } from "../../core/json.js";
import { textCell } from "../../sql/staged-table.js";
import { JsonFields } from "../../storage/json-fields.js";
import { pastLimit } from "../../storage/text-limits.js";
import type { Loaded, Wanted } from "../format.js";
import { sampleEvents } from "../inspect/events.js";
import { checkedMessages } from "../inspect/messages.js";
import { listAt } from "../inspect/shape.js";
import { CONTENT_COLUMNS } from "./columns.js";

/** A row's content columns are the fields of the same names in a sample of an Inspect log, less the attachments. */
export function loadContent(row: JsonObject, wanted: Wanted): Loaded {
  const parsed = { ...wanted, events_data: wanted.events };
  for (const name of CONTENT_COLUMNS) {
    const past = parsed[name] && pastLimit(textCell(row[name]) ?? "");
    if (past) throw new Error(`The column "${name}" cannot be read. ${past.problem}`);
  }
  const members = CONTENT_COLUMNS.map((name) => `"${name}":${textCell(row[name]) || "null"}`);
  const bytes = Buffer.from(`{${members.join(",")}}`);
  const sample = new JsonFields(bytes);
  const timelines = wanted.timelines ? (listAt("timelines", sample.get("timelines")) as JsonValue[]) : [];
  return {
    messages: wanted.messages ? checkedMessages("messages", sample.get("messages")) : [],
    events: wanted.events ? sampleEvents(sample, wanted.events, (value) => value) : [],
    ...(timelines.length > 0 && { timelines }),
    hash: sha256(bytes),
  };
}
