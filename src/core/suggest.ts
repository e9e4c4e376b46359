import { InputError } from "./errors.js";

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((next[j] ?? 0) + 1, (row[j + 1] ?? 0) + 1, (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

/** A sentence to follow "Unknown X.": the nearest known name, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  const plain = (text: string): string => text.slice(0, 100).toLowerCase().replace(/[-_]/g, "");
  const [best] = known
    .map((candidate) => ({ candidate, distance: editDistance(plain(name), plain(candidate)) }))
    .sort((a, b) => a.distance - b.distance);
  if (!best) return "There are none.";
  return best.distance <= Math.max(2, name.length / 4)
    ? `Did you mean "${best.candidate}"?`
    : `Use one of: ${known.join(", ")}.`;
}

/** Users' files run without a type check, so a misspelt option would otherwise be ignored. */
export function rejectUnknownOptions(owner: string, options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new InputError(`${owner} has no option "${unknown}". ${suggest(unknown, known)}`);
}
