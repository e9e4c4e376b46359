import { parse } from "@babel/parser";
import type { Node, Statement } from "@babel/types";
import { isRecord } from "../core/json.js";
import { applyFocus, type Focus, type Names } from "./focus.js";

/** One top-level statement, or one name of an import or a declaration. */
export interface Part {
  declares: string[];
  /** "*" for a statement that exports all of another module. */
  exports: string[];
  uses: Set<string>;
  /** The syntax tree without layout, comments or types. */
  shape: string;
  imports: { specifier: string; name: string }[];
}

const NOT_BEHAVIOUR = new Set(
  `start end loc range extra leadingComments trailingComments innerComments
   typeAnnotation returnType typeParameters typeArguments`.split(/\s+/),
);

function nameOf(node: unknown): string | undefined {
  if (!isRecord(node)) return undefined;
  return typeof node.name === "string" ? node.name : typeof node.value === "string" ? node.value : undefined;
}

const isScanners = (property: unknown): boolean => isRecord(property) && nameOf(property.key) === "scanners";

function returnsJob({ type, argument }: Record<string, unknown>): boolean {
  const properties = type === "ReturnStatement" && isRecord(argument) && argument.properties;
  return Array.isArray(properties) && properties.some(isScanners);
}

/** The statements of a job's function, less the declarations that only the ignored scanners need. */
function needed(body: readonly Record<string, unknown>[], ignored: readonly string[]): unknown[] {
  const statements = body
    .flatMap((statement) => statement.declarations ?? statement)
    .map((node) => ({ node, declares: declaredBy(node), uses: inspect(node, ignored).uses }));
  const kept = new Set(statements.filter(({ declares }) => declares.length === 0));
  for (const { uses } of kept) {
    for (const other of statements) if (other.declares.some((name) => uses.has(name))) kept.add(other);
  }
  return statements.flatMap((each) => (kept.has(each) ? [each.node] : []));
}

function inspect(root: unknown, ignored: readonly string[]): Pick<Part, "uses" | "shape" | "imports"> {
  const uses = new Set<string>();
  const imports: Part["imports"] = [];
  const isIgnored = (node: unknown): boolean => isRecord(node) && ignored.includes(nameOf(node.key) ?? "");
  const shape = JSON.stringify(root, function (this: Record<string, unknown>, key, node: unknown) {
    if (NOT_BEHAVIOUR.has(key)) return undefined;
    // In `a.b` and `{ b: 1 }`, b names no variable.
    if ((key === "key" || key === "property") && !this.computed) return nameOf(node) ?? node;
    if (!isRecord(node)) return node;
    if (node.type === "Identifier") uses.add(String(node.name));
    const { callee, arguments: args, properties, elements, body } = node;
    if (isRecord(callee) && (callee.type === "Import" || callee.name === "require") && Array.isArray(args)) {
      imports.push({ specifier: nameOf(args[0]) ?? "", name: "*" });
    }
    if (
      ["scanner", "scorer"].includes(nameOf(callee) ?? "") &&
      Array.isArray(args) &&
      Array.isArray(args[0]?.properties)
    ) {
      // Metrics are worked out from stored results, so changing them repeats nothing.
      const kept = args[0].properties.filter((each: Record<string, unknown>) => nameOf(each.key) !== "metrics");
      return { ...node, arguments: [{ ...args[0], properties: kept }, ...args.slice(1)] };
    }
    if (Array.isArray(body) && body.some(returnsJob)) return { ...node, body: needed(body, ignored) };
    // With a spread in the list, an index does not say which element made a scanner.
    if (isScanners(this) && Array.isArray(elements) && !elements.some((each) => each?.type === "SpreadElement")) {
      return { ...node, elements: elements.filter((_, index) => !ignored.includes(String(index))) };
    }
    if (!Array.isArray(properties)) return node;
    if (nameOf(this.key ?? this.id) === "scanners") {
      return { ...node, properties: properties.filter((each) => !isIgnored(each)) };
    }
    // A job's other settings, such as its concurrency, are no part of a scanner.
    const scanners = properties.filter(isScanners);
    return node.type === "ObjectExpression" && scanners.length > 0 ? { ...node, properties: scanners } : node;
  });
  return { uses, imports, shape };
}

function declaredBy(node: unknown): string[] {
  if (!isRecord(node)) return [];
  return node.id ? [...inspect(node.id, []).uses] : [];
}

function link(specifier: string, name: string, names: Pick<Partial<Part>, "declares" | "exports">): Part {
  return { declares: [], exports: [], uses: new Set(), shape: name, imports: [{ specifier, name }], ...names };
}

function declarationsIn(statement: Statement, ignored: readonly string[]): Part[] {
  const nodes = statement.type === "VariableDeclaration" ? statement.declarations : [statement];
  return nodes.map((node) => ({ declares: declaredBy(node), exports: [], ...inspect(node, ignored) }));
}

function partsOf(statement: Statement, ignored: readonly string[]): Part[] {
  switch (statement.type) {
    case "ImportDeclaration":
      if (statement.importKind === "type") return [];
      if (statement.specifiers.length === 0) return [link(statement.source.value, "*", {})];
      return statement.specifiers.map((each) => {
        const whole = each.type === "ImportDefaultSpecifier" ? "default" : "*";
        const name = each.type === "ImportSpecifier" ? nameOf(each.imported) : whole;
        return link(statement.source.value, name ?? "*", { declares: [each.local.name] });
      });
    case "ExportAllDeclaration":
      return [link(statement.source.value, "*", { exports: ["*"] })];
    case "ExportDefaultDeclaration":
      return [{ declares: declaredBy(statement.declaration), exports: ["default"], ...inspect(statement, ignored) }];
    case "ExportNamedDeclaration": {
      const { declaration, source, specifiers } = statement;
      if (declaration) return declarationsIn(declaration, ignored).map((part) => ({ ...part, exports: part.declares }));
      return specifiers.map((each) => {
        const local = "local" in each ? each.local.name : "*";
        const exports = [nameOf(each.exported) ?? ""];
        if (source) return link(source.value, local, { exports });
        return { declares: [], exports, uses: new Set([local]), shape: local, imports: [] };
      });
    }
    default:
      return declarationsIn(statement, ignored);
  }
}

function statementsOf(source: string): Statement[] {
  return parse(source, { sourceType: "module", errorRecovery: true, plugins: ["typescript", "decorators-legacy"] })
    .program.body;
}

const NAMES: Names = {
  key: ({ key }) => nameOf(key),
  declared: (statement) =>
    isRecord(statement) ? [statement.declarations ?? statement].flat().flatMap(declaredBy) : [],
  used: (node) => inspect(node, []).uses,
};

/** A module's top-level parts, leaving out the members named `ignored` from any `scanners` map or list in it. */
export function outline(source: string, ignored: readonly string[], focus?: Focus): Part[] {
  const statements = statementsOf(source);
  if (focus) applyFocus(statements, focus, NAMES);
  return statements.flatMap((statement) => partsOf(statement, ignored));
}

/** The name that a module gives to the result of the call on `line`, if it is a top-level `const NAME = call()`. */
export function nameAt(source: string, line: number): string | undefined {
  const isThere = (node: Node | null | undefined): boolean =>
    node?.type === "CallExpression" && node.loc?.start.line === line;
  for (const statement of statementsOf(source)) {
    if (statement.type === "ExportDefaultDeclaration" && isThere(statement.declaration)) return "default";
    const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    const found =
      declaration?.type === "VariableDeclaration" && declaration.declarations.find(({ init }) => isThere(init));
    if (found) return nameOf(found.id);
  }
  return undefined;
}
