import { InputError } from "../../core/errors.js";
import { columnKey } from "../../storage/table.js";

/** "Label Gave up" and "label_Gave up" are both the field `label` with the key "Gave up". */
export function fieldOf(name: string): { field: string; key?: string } {
  const [, field, key] = /^(target|label)[\s_-]+(.+)$/i.exec(name.trim()) ?? [];
  return field ? { field: field.toLowerCase(), key } : { field: columnKey(name) };
}

export function holdsTarget(name: string): boolean {
  const { field, key } = fieldOf(name);
  return field === "target" || field === "labels" || key !== undefined;
}

/** One letter added, dropped or changed, or two neighbours swapped. */
function isOneSlipFrom(typed: string, meant: string): boolean {
  if (typed === meant) return false;
  let same = 0;
  while (typed[same] === meant[same]) same++;
  const [a, b] = [typed.slice(same), meant.slice(same)];
  const swapped = a.charAt(1) + a.charAt(0) + a.slice(2);
  return a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1) || swapped === b;
}

/** Other fields, such as notes, are welcome. One that is nearly a known name would drop labels without a word. */
export function rejectMisspeltField(name: string, place: () => string): void {
  const key = columnKey(name);
  const [, head, rest] = /^([^_]+)(_.+)$/.exec(key) ?? [];
  const known = head ? ["target", "label"] : ["target", "labels", "predicate", "split"];
  const meant = key === "label" ? undefined : known.find((field) => isOneSlipFrom(head ?? key, field));
  if (meant) throw new InputError(`${place()}  Unknown field "${name}". Did you mean "${meant}${rest ?? ""}"?`);
}
