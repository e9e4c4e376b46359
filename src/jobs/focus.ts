import { isRecord } from "../core/json.js";

/** Narrows a definition to some of its fields: in an object that has `beside`, only those named in `keep` count. */
export interface Focus {
  beside: string;
  keep: readonly string[];
}

type Node = Record<string, unknown>;

export interface Names {
  key(property: Node): string | undefined;
  declared(statement: unknown): string[];
  used(node: unknown): ReadonlySet<string>;
}

/** The statements that those in `roots` depend on, with the bare statements that touch what they use. */
function needed(statements: readonly unknown[], roots: readonly unknown[], names: Names): unknown[] {
  const reached = new Set(roots);
  for (const statement of reached) {
    const used = names.used(statement);
    for (const other of statements) {
      const declared = names.declared(other);
      if ((declared.length > 0 ? declared : [...names.used(other)]).some((name) => used.has(name))) reached.add(other);
    }
  }
  return statements.filter((statement) => reached.has(statement));
}

/** Cuts a syntax tree down in place. Returns whether it held such an object. */
export function applyFocus(node: unknown, focus: Focus, names: Names): boolean {
  if (Array.isArray(node)) return node.filter((item) => applyFocus(item, focus, names)).length > 0;
  if (!isRecord(node)) return false;
  if (node.type === "ObjectExpression") {
    const properties = node.properties as Node[];
    const isKept = (property: Node): boolean => focus.keep.includes(names.key(property) ?? "");
    if (properties.some((property) => names.key(property) === focus.beside) && properties.some(isKept)) {
      node.properties = properties.filter((property) => isKept(property) || property.type === "SpreadElement");
      return true;
    }
  }
  if (node.type !== "BlockStatement") return applyFocus(Object.values(node), focus, names);
  const statements = node.body as Node[];
  const holders = statements.filter((statement) => applyFocus(statement, focus, names));
  const returns = statements.filter(({ type }) => type === "ReturnStatement");
  if (holders.length > 0) node.body = needed(statements, [...holders, ...returns], names);
  return holders.length > 0;
}
