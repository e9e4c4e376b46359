import fc from "fast-check";

/** For a property that is slower or quicker than most: `factor` times the runs that the others get. */
export const runs = (factor) => ({ numRuns: Math.ceil(fc.readConfigureGlobal().numRuns * factor) });

export const oneOf = (...values) => fc.constantFrom(...values);

/** Texts made of a grammar's own pieces, which get further into a parser than random characters do. */
export const soup = (pieces, maxLength = 12) => fc.string({ unit: oneOf(...pieces), maxLength, size: "max" });

export const INHERITED = ["__proto__", "constructor", "prototype", "toString", "valueOf", "hasOwnProperty", "length"];

/** A text with a stretch taken out, replaced by one of `pieces` or said twice, or with its end cut off. */
export const edited = (texts, pieces) =>
  fc
    .tuple(texts, fc.noBias(fc.nat()), fc.nat(6), oneOf(...pieces), oneOf("drop", "put", "put", "repeat", "cut"))
    .map(([text, place, length, piece, how]) => {
      const at = place % (text.length + 1);
      const [before, stretch, after] = [text.slice(0, at), text.slice(at, at + length), text.slice(at + length)];
      return before + { drop: after, put: piece + after, repeat: stretch + stretch + after, cut: "" }[how];
    });

export const ODD_VALUES = [
  ...[undefined, null, true, 0, -1, 1.5, 1e308, "", "x", "__proto__", "constructor", "\ud800"],
  ...[[], [null], [[]], ["x"], [{}], {}, { type: "text" }, { toString: 1 }, JSON.parse('{"__proto__":{"polluted":1}}')],
];

export function pathsIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])]);
}

/** A copy with `part` at `path`. Undefined removes what was there. */
function withPart(value, [key, ...rest], part) {
  if (key === undefined) return part;
  if (typeof value !== "object" || value === null) return value;
  const inner = withPart(value[key], rest, part);
  if (Array.isArray(value)) return value.toSpliced(Number(key), 1, ...(inner === undefined ? [] : [inner]));
  return { ...value, [key]: inner };
}

/** Changes to a JSON value, for `changed`: a part is removed, or replaced by an odd value. */
export const changesTo = (value, maxLength = 2) =>
  fc.array(fc.tuple(fc.noBias(oneOf(...pathsIn(value))), fc.noBias(oneOf(...ODD_VALUES))), { minLength: 1, maxLength });

export const changed = (value, changes) => changes.reduce((whole, [path, part]) => withPart(whole, path, part), value);

/** What `work` returns, or undefined if it throws a `Refusal`. Any other error fails the test. */
export function unless(Refusal, work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** The engine's words for a value that the code did not expect. They tell a user nothing. */
export const ENGINE_ERROR =
  /Cannot (read|set|convert (object|undefined)|destructure|use 'in'|create property)|(?<!that )is not (a function|iterable)|call stack|Invalid (time value|array length|string length)|Received (type|an instance|undefined|null)|out of range\. It must/;

const builtIns = () => [Object, Object.prototype, Array.prototype, Function.prototype].flatMap(Reflect.ownKeys).length;
const atFirst = builtIns();
export const isPolluted = () => builtIns() !== atFirst;
