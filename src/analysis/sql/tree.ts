import { InputError } from "../../core/errors.js";
import { isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import { type Database, sqlString } from "../../sql/database.js";

/** A part of a statement, as DuckDB's own parser gives it. */
export type Node = JsonObject;

export const nodeAt = (value: JsonValue | undefined): Node => (isRecord(value) ? (value as Node) : {});
export const nodesAt = (value: JsonValue | undefined): Node[] => (Array.isArray(value) ? value.map(nodeAt) : []);

/** The `{key, value}` entries of a node's WITH clause. */
const withClauseOf = (node: Node): Node[] => nodesAt(nodeAt(node.cte_map).map);

/** A node and all beneath it, but for the fields named in `except`. */
export function* within(value: JsonValue | undefined, except: readonly string[] = []): Generator<Node> {
  if (Array.isArray(value)) for (const item of value) yield* within(item, except);
  if (!isRecord(value)) return;
  yield value as Node;
  for (const [name, child] of Object.entries(value)) if (!except.includes(name)) yield* within(child, except);
}

export interface Visit {
  node: Node;
  /** The entries of the WITH clauses that it can name, outermost first. */
  scope: readonly Node[];
}

export const entryNamed = (scope: readonly Node[], name: JsonValue | undefined): Node | undefined =>
  scope.findLast(({ key }) => String(key).toLowerCase() === String(name).toLowerCase());

/** Every node, with the names that WITH has given where it stands. */
export function* visits(value: JsonValue | undefined, outer: readonly Node[] = []): Generator<Visit> {
  if (Array.isArray(value)) for (const item of value) yield* visits(item, outer);
  if (!isRecord(value)) return;
  const node = value as Node;
  const scope = [...outer];
  for (const entry of withClauseOf(node)) {
    const isRecursive = nodeAt(nodeAt(nodeAt(entry.value).query).node).type === "RECURSIVE_CTE_NODE";
    yield* visits(entry.value, isRecursive ? [...scope, entry] : [...scope]);
    scope.push(entry);
  }
  yield { node, scope };
  for (const [name, child] of Object.entries(node)) if (name !== "cte_map") yield* visits(child, scope);
}

async function textOf(database: Database, expression: string): Promise<string> {
  for await (const { text } of database.rows(`SELECT ${expression}::VARCHAR AS text`)) return String(text);
  return "";
}

/** The tree of one SELECT statement. Anything else is refused. */
export async function parseSelect(database: Database, sql: string): Promise<Node> {
  const text = await textOf(database, `json_serialize_sql(${sqlString(sql)})`);
  const { error_type, error_message, statements } = JSON.parse(text, (name, value) =>
    name === "query_location" ? undefined : value,
  ) as Node;
  if (error_type === "parser") throw new InputError(`The query cannot be read: ${error_message}`);
  const [only, ...more] = nodesAt(statements);
  if (only && more.length === 0) return nodeAt(only.node);
  const hint = /^\s*pivot\b/i.test(sql) ? " PIVOT needs its values listed: ON column IN (...)." : "";
  throw new InputError(`A query is one SELECT statement. The views cannot be changed.${hint}`);
}

export function sqlOf(database: Database, node: Node): Promise<string> {
  const document = JSON.stringify({ error: false, statements: [{ node }] })
    // DuckDB wants a double written as one, where JavaScript drops the ".0".
    .replace(/("id":"DOUBLE","type_info":null\},"is_null":false,"value":-?\d+)\}/g, "$1.0}");
  return textOf(database, `json_deserialize_sql(${sqlString(document)}::JSON)`);
}
