import type { core, ZodType } from "zod";
import { InputError } from "../core/errors.js";
import { isRecord } from "../core/json.js";
import { suggest } from "../core/suggest.js";

type Issue = core.$ZodIssue;

/** A value that can say where each of its parts was written. */
export interface Placed {
  value: unknown;
  /** `file:line:col` of the part at `keys`, or of the nearest enclosing part that exists. */
  place(keys: readonly PropertyKey[]): string;
}

const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a mapping",
  record: "a mapping",
  function: "a function",
};

function pathText(keys: readonly PropertyKey[]): string {
  return keys.map((key, at) => (typeof key === "number" ? `[${key}]` : `${at > 0 ? "." : ""}${String(key)}`)).join("");
}

function shown(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  if (typeof value === "function") return "a function";
  return Array.isArray(value) ? "a list" : isRecord(value) ? "a mapping" : String(value);
}

/** Only the raw issue knows its schema, so the known fields are looked up here. A schema's own message wins. */
function wording(issue: core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys": {
      const definition = issue.inst?._zod.def;
      const shape = definition && "shape" in definition && isRecord(definition.shape) ? definition.shape : undefined;
      return shape ? suggest(issue.keys[0] ?? "", Object.keys(shape)) : "Remove it.";
    }
    case "invalid_type":
      return `Expected ${KINDS[issue.expected] ?? issue.expected}, but found ${shown(issue.input)}.`;
    case "invalid_value":
      return `Found ${shown(issue.input)}. ${suggest(String(issue.input), issue.values.map(String))}`;
    case "invalid_union": {
      const kinds = new Set(issue.errors.flat().flatMap(expectedKinds));
      return kinds.size > 0 ? `Expected ${[...kinds].join(" or ")}, but found ${shown(issue.input)}.` : undefined;
    }
    default:
      return undefined;
  }
}

function expectedKinds(issue: Issue): string[] {
  if (issue.path.length > 0) return [];
  if (issue.code === "invalid_type") return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code === "invalid_value") return issue.values.map(shown);
  return issue.code === "invalid_union" ? issue.errors.flat().flatMap(expectedKinds) : [];
}

/** Whether a branch of a union failed because the value is another kind of thing altogether. */
function isOtherKind(issue: Issue): boolean {
  if (issue.code !== "invalid_union") return expectedKinds(issue).length > 0;
  return issue.path.length === 0 && issue.errors.every((branch) => branch.some(isOtherKind));
}

function firstCause(issues: readonly Issue[]): Issue | undefined {
  const [first] = issues;
  if (!first) return undefined;
  // A misspelt field also shows up as a missing one, and the spelling is the cause.
  const parent = pathText(first.path.slice(0, -1));
  const issue = issues.find(({ code, path }) => code === "unrecognized_keys" && pathText(path) === parent) ?? first;
  if (issue.code !== "invalid_union") return issue;
  const [nearest] = issue.errors.filter((branch) => !branch.some(isOtherKind)).sort((a, b) => a.length - b.length);
  const inner = firstCause(nearest ?? []);
  return inner ? { ...inner, path: [...issue.path, ...inner.path] } : issue;
}

function valueAt(value: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce<unknown>((part, key) => (part instanceof Object ? Reflect.get(part, key) : undefined), value);
}

function wantedTypes(issue: Issue): string[] {
  if (issue.code === "invalid_type") return [issue.expected];
  if (issue.code === "invalid_value") return issue.values.map((value) => typeof value);
  return issue.code === "invalid_union" ? issue.errors.flat().flatMap(wantedTypes) : [];
}

/** The part that `checkDocument` would complain of, and the `typeof` of what it could be instead. */
export function firstMismatch(
  value: unknown,
  schema: ZodType,
): { path: PropertyKey[]; found: unknown; wanted: string[] } | undefined {
  const issue = firstCause(schema.safeParse(value).error?.issues ?? []);
  return issue && { path: issue.path, found: valueAt(value, issue.path), wanted: wantedTypes(issue) };
}

function explain(issue: Issue, { value, place }: Placed): string {
  const within = (keys: readonly PropertyKey[]): string => (keys.length > 0 ? ` in ${pathText(keys)}` : "");
  const { path } = issue;
  const message = /[.?]$/.test(issue.message) ? issue.message : `${issue.message}.`;
  if (issue.code === "unrecognized_keys") {
    const [key = ""] = issue.keys;
    return `${place([...path, key])}  Unknown field "${key}"${within(path)}. ${message}`;
  }
  const found = valueAt(value, path);
  const field = path.at(-1);
  if (found === undefined && typeof field === "string" && issue.code !== "custom") {
    return `${place(path)}  Missing field "${field}"${within(path.slice(0, -1))}. Add it.`;
  }
  return `${place(path)}  ${path.length > 0 ? `${pathText(path)}: ` : ""}${message}`;
}

/** The checked value, or an InputError that places and explains the first thing wrong with it. */
export function checkDocument<T>(document: Placed, schema: ZodType<T>): T {
  const parsed = schema.safeParse(document.value, { error: wording });
  if (parsed.success) return parsed.data;
  const issue = firstCause(parsed.error.issues);
  throw new InputError(issue ? explain(issue, document) : `${document.place([])}  ${parsed.error.message}`);
}

/** As `checkDocument`, for a value written in code: `label` stands where the file and line would. */
export function checkValue<T>(label: string, value: unknown, schema: ZodType<T>): T {
  return checkDocument({ value, place: () => label }, schema);
}
