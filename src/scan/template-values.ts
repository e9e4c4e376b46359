/** A value inside the template library's interpreter. */
export interface Value {
  type: string;
  value: unknown;
  toString(): string;
}

export const isUndefined = ({ type }: Value): boolean => type === "UndefinedValue";

export function itemsOf({ value }: Value): Value[] | undefined {
  return Array.isArray(value) ? value : undefined;
}

export function fieldsOf({ value }: Value): Map<string, Value> | undefined {
  return value instanceof Map ? value : undefined;
}

/** The library takes any object for a record, so that a date, a map or a set would print as `{}`. */
export function plain(data: unknown): unknown {
  if (typeof data === "bigint") return Number.isSafeInteger(Number(data)) ? Number(data) : String(data);
  if (typeof data !== "object" || data === null) return data;
  if ("toJSON" in data && typeof data.toJSON === "function") return plain(data.toJSON());
  if (Array.isArray(data) || data instanceof Set) return [...data].map((item) => plain(item ?? null));
  const entries: [unknown, unknown][] = data instanceof Map ? [...data] : Object.entries(data);
  return Object.fromEntries(entries.flatMap(([key, item]) => (item === undefined ? [] : [[key, plain(item)]])));
}

function quoted(text: string): string {
  const escaped = JSON.stringify(text);
  if (text.includes("'") && !text.includes('"')) return escaped;
  return `'${escaped.slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

/** A value as Python prints it. `check` sees it and every value inside it. */
export function printed(value: Value, check: (value: Value) => void): string {
  check(value);
  const inner = (item: Value): string => (typeof item.value === "string" ? quoted(item.value) : printed(item, check));
  const items = itemsOf(value)?.map(inner);
  if (items) return value.type === "TupleValue" ? `(${items.join(", ")})` : `[${items.join(", ")}]`;
  const fields = fieldsOf(value);
  if (fields) return `{${[...fields].map(([key, item]) => `${quoted(key)}: ${inner(item)}`).join(", ")}}`;
  if (typeof value.value === "boolean") return value.value ? "True" : "False";
  if (value.type === "NullValue") return "None";
  return isUndefined(value) ? "" : value.toString();
}

/** Python's `==`. The library's is JavaScript's, by which `"" == 0` holds and `[1] == [1]` does not. */
export function equal(a: Value, b: Value | undefined): boolean {
  if (!b) return false;
  const [items, others] = [itemsOf(a), itemsOf(b)];
  if (items && others) return items.length === others.length && items.every((item, at) => equal(item, others[at]));
  const [fields, more] = [fieldsOf(a), fieldsOf(b)];
  if (fields && more)
    return fields.size === more.size && [...fields].every(([key, item]) => equal(item, more.get(key)));
  const scalar = ({ type, value }: Value): unknown =>
    type === "NullValue" ? null : typeof value === "boolean" ? Number(value) : value;
  return scalar(a) === scalar(b);
}
