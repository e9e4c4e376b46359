import type { Document as Tree, YAMLError } from "yaml";
import { InputError, messageOf } from "../core/errors.js";
import { readText } from "./decode.js";
import type { Placed } from "./document-check.js";
import { parseJson } from "./document-json.js";

export { checkDocument, checkValue } from "./document-check.js";

type Yaml = typeof import("yaml");

export interface Document extends Placed {
  /** A scalar as it was typed, where its value loses something: `007` for 7. Undefined for anything else. */
  spelling(keys: readonly PropertyKey[]): string | undefined;
}

const MAX_ALIAS_EXPANSIONS = 10_000;

function describe(error: YAMLError, text: string): string {
  if (text.startsWith("```")) return "Remove the Markdown fence around the YAML.";
  if (/^.*:\u00a0/.test(text.slice(error.pos[0]))) return "A no-break space follows the colon. Type a plain space.";
  switch (error.code) {
    case "MULTIPLE_DOCS":
      return 'A second document starts here. Keep one, and remove the "---".';
    case "DUPLICATE_KEY":
      return "This field is given twice. Keep one.";
    case "TAB_AS_INDENT":
      return "YAML cannot be indented with tabs. Use spaces.";
    case "BAD_DQ_ESCAPE":
      return `${error.message}. Put text that has backslashes in single quotes.`;
    default:
      return `${error.message}.`;
  }
}

/** The node at `keys`, if any, and the offset of the last key or item on the way there. */
function locate(yaml: Yaml, tree: Tree, keys: readonly PropertyKey[]): { node: unknown; offset: number } {
  const resolved = (node: unknown): unknown => (yaml.isAlias(node) ? node.resolve(tree) : node);
  let node: unknown = tree.contents;
  let offset = tree.contents?.range?.[0] ?? 0;
  for (const key of keys) {
    const pair = yaml.isMap(node) ? node.items.find((item) => String(item.key) === String(key)) : undefined;
    const item = yaml.isSeq(node) && typeof key === "number" ? node.items[key] : undefined;
    const start = pair ? pair.key : item;
    if (!yaml.isNode(start)) return { node: undefined, offset };
    offset = start.range?.[0] ?? offset;
    node = resolved(pair ? pair.value : item);
  }
  return { node, offset };
}

function expand(yaml: Yaml, tree: Tree, at: (offset: number) => string): unknown {
  yaml.visit(tree, {
    Alias(_key, alias, ancestors) {
      const anchored = alias.resolve(tree);
      if (anchored && !ancestors.includes(anchored)) return;
      const problem = anchored ? "is inside its own anchor" : "has no anchor above it. If it is text, put it in quotes";
      throw new InputError(`${at(alias.range?.[0] ?? 0)}  The alias *${alias.source} ${problem}.`);
    },
  });
  try {
    return tree.toJS({ maxAliasCount: MAX_ALIAS_EXPANSIONS });
  } catch (error) {
    const tooMany = `Aliases expand more than ${MAX_ALIAS_EXPANSIONS} times. Use fewer, or nest them less`;
    throw new InputError(`${at(0)}  ${error instanceof ReferenceError ? tooMany : messageOf(error)}.`);
  }
}

/** A `.json` file as JSON, and any other as YAML. An empty YAML file holds null. */
export async function readDocument(path: string): Promise<Document> {
  const text = (await readText(path)).replace(/\r\n?/g, "\n");
  const yaml = await import("yaml");
  const lineCounter = new yaml.LineCounter();
  // JSON goes through the YAML parser too, which knows places and notices a repeated field.
  const tree = yaml.parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: "error" });
  const at = (offset: number): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${path}:${line}:${col}`;
  };

  const json = /\.json$/i.test(path) ? parseJson(text) : undefined;
  if (json && !json.ok) throw new InputError(`${at(json.offset)}  ${json.problem}`);
  const fault = json
    ? tree.errors.find(({ code }) => code === "DUPLICATE_KEY")
    : (tree.errors[0] ?? tree.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED"));
  if (fault) throw new InputError(`${at(fault.pos[0])}  ${describe(fault, text)}`);

  return {
    value: json ? json.value : expand(yaml, tree, at),
    place: (keys) => at(locate(yaml, tree, keys).offset),
    spelling(keys) {
      const { node } = locate(yaml, tree, keys);
      return yaml.isScalar(node) ? node.source : undefined;
    },
  };
}
