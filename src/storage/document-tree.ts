import type { Alias, CST, Document, LineCounter, Pair, YAMLMap } from "yaml";
import { InputError } from "../core/errors.js";
import { counted } from "../core/text.js";
import { MAX_BYTES, MAX_DEPTH, megabytes, TOO_DEEP, tooMany } from "./text-limits.js";

type Yaml = typeof import("yaml");
export type Place = (offset: number) => string;

/** The parser takes about a kilobyte for each key, value and mark. */
const MAX_TOKENS = 2_000_000;
const MAX_ALIAS_EXPANSIONS = 10_000;
export const FOR_LONG_LISTS = "Keep a long list of cases in CSV or JSON lines.";

/** What a node comes to with its aliases written out. */
interface Extent {
  values: number;
  characters: number;
  aliases: number;
  depth: number;
}

/** The first document of a text, and where a second starts. The limits are checked as it is read. */
export function parseTree(
  yaml: Yaml,
  text: string,
  lines: LineCounter,
  at: Place,
): { tree: Document; second?: number } {
  const parser = new yaml.Parser(lines.addNewLine);
  function* tokens(): Generator<CST.Token> {
    lines.addNewLine(0);
    let count = 0;
    for (const lexeme of new yaml.Lexer().lex(text)) {
      yield* parser.next(lexeme);
      // The stack also holds the document and a scalar.
      if (parser.stack.length > MAX_DEPTH + 2) throw new InputError(`${at(parser.offset)}  ${TOO_DEEP}`);
      if (++count <= MAX_TOKENS) continue;
      throw new InputError(`${at(parser.offset)}  This file is ${tooMany(MAX_TOKENS, "tokens")}. ${FOR_LONG_LISTS}`);
    }
    yield* parser.end();
  }
  // The parser's own search for repeated keys compares every pair of them.
  const composer = new yaml.Composer({ merge: true, uniqueKeys: false, logLevel: "error" });
  const [tree = new yaml.Document(), second] = composer.compose(tokens(), true, text.length);
  return { tree, second: second?.range[0] };
}

/** Finds a tree's parts by their keys. Making one checks the tree's keys and aliases. */
export class Outline {
  readonly #pairs = new Map<YAMLMap, Map<string, Pair>>();
  readonly #targets = new Map<Alias, unknown>();
  /** An anchor has no extent until its node has ended. */
  readonly #anchors = new Map<string, { node: unknown; extent?: Extent }>();

  constructor(
    private readonly yaml: Yaml,
    private readonly root: unknown,
    private readonly at: Place,
  ) {
    this.#measure(root);
  }

  #refuse(node: unknown, problem: string): never {
    throw new InputError(`${this.at((this.yaml.isNode(node) && node.range?.[0]) || 0)}  ${problem}`);
  }

  #alias(alias: Alias): Extent {
    const { node, extent } = this.#anchors.get(alias.source) ?? {};
    const problem = node ? "is inside its own anchor" : "has no anchor above it. If it is text, put it in quotes";
    if (!extent) this.#refuse(alias, `The alias *${alias.source} ${problem}.`);
    this.#targets.set(alias, node);
    return { ...extent, aliases: extent.aliases + 1 };
  }

  #children(node: unknown): unknown[] {
    const { isMap, isPair, isScalar, isSeq } = this.yaml;
    if (isPair(node)) return [node.key, node.value];
    if (!isMap(node)) return isSeq(node) ? node.items : [];
    const pairs = new Map<string, Pair>();
    this.#pairs.set(node, pairs);
    return node.items.flatMap((pair) => {
      const key = isScalar(pair.key) ? pair.key.value : Symbol();
      // A merge key, which may be repeated, is a symbol.
      if (typeof key === "symbol") return [pair.key, pair.value];
      if (pairs.has(String(key))) this.#refuse(pair.key, "This field is given twice. Keep one.");
      pairs.set(String(key), pair);
      return [pair.key, pair.value];
    });
  }

  #measure(node: unknown): Extent {
    const { isAlias, isNode, isScalar } = this.yaml;
    if (isAlias(node)) return this.#alias(node);
    const anchor: { node: unknown; extent?: Extent } = { node };
    if (isNode(node) && node.anchor) this.#anchors.set(node.anchor, anchor);
    const extent = { values: 1, characters: isScalar(node) ? (node.source?.length ?? 0) : 0, aliases: 0, depth: 0 };
    for (const child of this.#children(node)) {
      const { values, characters, aliases, depth } = this.#measure(child);
      extent.values += values;
      extent.characters += characters;
      extent.aliases += aliases;
      extent.depth = Math.max(extent.depth, depth + 1);
      const problem = excess(extent);
      if (problem) this.#refuse(child, problem);
    }
    anchor.extent = extent;
    return extent;
  }

  /** The node at `keys`, if any, and the offset of the last key or item on the way there. */
  locate(keys: readonly PropertyKey[]): { node: unknown; offset: number } {
    const { isAlias, isMap, isNode, isSeq } = this.yaml;
    let node = this.root;
    let offset = (isNode(node) && node.range?.[0]) || 0;
    for (const key of keys) {
      const pair = isMap(node) ? this.#pairs.get(node)?.get(String(key)) : undefined;
      const item = isSeq(node) && typeof key === "number" ? node.items[key] : undefined;
      const start = pair ? pair.key : item;
      if (!isNode(start)) return { node: undefined, offset };
      offset = start.range?.[0] ?? offset;
      node = pair ? pair.value : item;
      if (isAlias(node)) node = this.#targets.get(node);
    }
    return { node, offset };
  }
}

function excess({ values, characters, aliases, depth }: Extent): string | undefined {
  const fix = "Use fewer, or nest them less.";
  if (depth > MAX_DEPTH) return TOO_DEEP;
  if (aliases > MAX_ALIAS_EXPANSIONS) return `Aliases expand more than ${counted(MAX_ALIAS_EXPANSIONS)} times. ${fix}`;
  if (values > MAX_TOKENS) return `With its aliases written out, this is ${tooMany(MAX_TOKENS, "values")}. ${fix}`;
  if (characters <= MAX_BYTES) return undefined;
  return `With its aliases written out, this is over the limit of ${megabytes(MAX_BYTES)}. ${fix}`;
}
