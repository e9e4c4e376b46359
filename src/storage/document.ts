import type { YAMLError } from "yaml";
import { InputError, messageOf } from "../core/errors.js";
import { readText } from "./decode.js";
import type { Placed } from "./document-check.js";
import { parseJson } from "./document-json.js";
import { FOR_LONG_LISTS, Outline, parseTree } from "./document-tree.js";

export { checkDocument, checkValue } from "./document-check.js";

export interface Document extends Placed {
  /** A scalar as it was typed, where its value loses something: `007` for 7. Undefined for anything else. */
  spelling(keys: readonly PropertyKey[]): string | undefined;
  /** Whether a scalar was typed without quotes. */
  isBare(keys: readonly PropertyKey[]): boolean;
}

const MAX_BYTES = 32 << 20;

function describe({ code, message, pos: [offset] }: YAMLError, text: string): string {
  if (text.startsWith("```")) return "Remove the Markdown fence around the YAML.";
  if (/^.*:\u00a0/.test(text.slice(offset))) return "A no-break space follows the colon. Type a plain space.";
  const indentedWithTab = /^ *\t/.test(text.slice(text.lastIndexOf("\n", offset) + 1));
  if (code === "TAB_AS_INDENT" || indentedWithTab) return "YAML cannot be indented with tabs. Use spaces.";
  return code === "BAD_DQ_ESCAPE" ? `${message}. Put text that has backslashes in single quotes.` : `${message}.`;
}

/** A `.json` file as JSON, and any other as YAML. An empty YAML file holds null. */
export async function readDocument(path: string): Promise<Document> {
  const text = await readText(path, MAX_BYTES, FOR_LONG_LISTS);
  const yaml = await import("yaml");
  const lines = new yaml.LineCounter();
  const at = (offset: number): string => {
    const { line, col } = lines.linePos(offset);
    return `${path}:${line}:${col}`;
  };
  // JSON goes through the YAML parser too, which knows places and notices a repeated field.
  const { tree, second } = parseTree(yaml, text, lines, at);

  const json = /\.json$/i.test(path) ? parseJson(text) : undefined;
  if (json && !json.ok) throw new InputError(`${at(json.offset)}  ${json.problem}`);
  const fault = tree.errors[0] ?? tree.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (fault && !json) throw new InputError(`${at(fault.pos[0])}  ${describe(fault, text)}`);
  if (second !== undefined && !json)
    throw new InputError(`${at(second)}  A second document starts here. Keep one, and remove the "---".`);

  const outline = new Outline(yaml, tree.contents, at);
  const scalar = (keys: readonly PropertyKey[]) => {
    const { node } = outline.locate(keys);
    return yaml.isScalar(node) ? node : undefined;
  };
  try {
    return {
      // The outline has counted the aliases.
      value: json ? json.value : tree.toJS({ maxAliasCount: -1 }),
      place: (keys) => at(outline.locate(keys).offset),
      spelling: (keys) => scalar(keys)?.source,
      isBare: (keys) => scalar(keys)?.type === "PLAIN",
    };
  } catch (error) {
    throw new InputError(`${at(0)}  ${messageOf(error)}.`);
  }
}
