/** The entry of a table for Inspect's name, with or without its package, or for the same name in camelCase. */
export function entryNamed<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  const plain = name.replace(/^inspect_ai\//, "").replace(/(?<=[a-z])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return Object.hasOwn(table, plain) ? table[plain] : undefined;
}

/** Inspect's arguments as options. Unlike `camelKeys` it keeps null, which turns some defaults off. */
export function optionsFrom(args: object): Record<string, unknown> {
  const camel = (name: string): string => name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(args).map(([name, value]) => [camel(name), value]));
}
