import { InputError } from "../../core/errors.js";

function characterClass(token: string): string {
  const negated = token.startsWith("[!");
  return `[${negated ? "^" : ""}${token.slice(negated ? 2 : 1, -1).replace(/[\\\]^[]/g, "\\$&")}]`;
}

/** A shell's `*`, `?`, `[a-c]` and `[!a-c]`. */
function globPattern(glob: string): RegExp | undefined {
  const source = glob.replace(/\[!?.[^\]]*\]|\*+|[\\^$.+?()[\]{}|]/gu, (token) => {
    if (token.startsWith("*")) return ".*";
    return token === "?" ? "." : token.length > 1 ? characterClass(token) : `\\${token}`;
  });
  try {
    return new RegExp(`^${source}$`, "u");
  } catch {
    // A range such as [z-a] matches nothing, but may still be part of an id.
    return undefined;
  }
}

/** Picks samples by id or glob, and knows which of those picked nothing. */
export class IdFilter {
  readonly #exact: Set<string>;
  readonly #globs: [string, RegExp | undefined][];
  readonly #unmatched: Set<string>;
  readonly #examples: string[] = [];

  constructor(wanted: readonly (string | number)[]) {
    this.#exact = new Set(wanted.map(String));
    this.#unmatched = new Set(this.#exact);
    this.#globs = [...this.#exact].filter((id) => /[*?[]/.test(id)).map((glob) => [glob, globPattern(glob)]);
  }

  matches(id: string): boolean {
    if (this.#examples.length < 5) this.#examples.push(id);
    const hits = this.#globs.filter(([, pattern]) => pattern?.test(id)).map(([glob]) => glob);
    if (this.#exact.has(id)) hits.push(id);
    for (const hit of hits) this.#unmatched.delete(hit);
    return hits.length > 0;
  }

  checkAllMatched(dataset: string): void {
    if (this.#unmatched.size === 0) return;
    const list = (ids: Iterable<string>): string => [...ids].map((id) => JSON.stringify(id)).join(", ");
    throw new InputError(
      `${dataset}  No sample has the id ${list(this.#unmatched)}. The first ids are ${list(this.#examples)}.`,
    );
  }
}
