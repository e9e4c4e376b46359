/** The value at a path in data of unknown shape. */
export function dig(value: unknown, ...path: (string | number)[]): unknown {
  return path.reduce((item, key) => (typeof item === "object" && item ? Reflect.get(item, key) : undefined), value);
}
