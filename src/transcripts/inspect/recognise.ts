import { basename } from "node:path";
import { JsonFields } from "../../storage/json-fields.js";
import { headText } from "../head-values.js";

const LOG_NAME = /^\d{4}-\d\d-\d\dT\d\d[:-]\d\d[:-]\d\d.*\.json$/s;
/** How Inspect begins a log, as far as the name of its third field or the end of a file cut off before that. */
const OPENING =
  /^\uFEFF?\s*\{\s*"version"\s*:\s*\d+\s*,\s*"status"\s*:\s*"(started|success|cancelled|error)"\s*(,\s*("eval"|"?e?v?a?l?$)|$)/;

/** For a log whose fields another tool has put in another order. */
function hasEvalSpec(head: Buffer): boolean {
  try {
    const spec = new JsonFields(head).object("eval");
    return ["created", "dataset"].every((name) => spec?.has(name));
  } catch {
    return false;
  }
}

export function isJsonLog(path: string, head: Buffer): boolean {
  if (!/\.json$/i.test(path)) return false;
  if (LOG_NAME.test(basename(path))) return true;
  const text = headText(head);
  return OPENING.test(text.slice(0, 1024)) || hasEvalSpec(Buffer.from(text));
}
