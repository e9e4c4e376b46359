import { parse } from "@babel/parser";
import type { Statement } from "@babel/types";
import { isRecord } from "../core/json.js";

/** One top-level statement, or one name of an import. */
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
    const { callee, arguments: args, properties } = node;
    if (isRecord(callee) && (callee.type === "Import" || callee.name === "require") && Array.isArray(args)) {
      imports.push({ specifier: nameOf(args[0]) ?? "", name: "*" });
    }
    if (!Array.isArray(properties)) return node;
    if (nameOf(this.key ?? this.id) === "scanners") {
      return { ...node, properties: properties.filter((each) => !isIgnored(each)) };
    }
    // A job's other settings, such as its concurrency, are no part of a scanner.
    const scanners = properties.filter((each) => nameOf(each.key) === "scanners");
    return node.type === "ObjectExpression" && scanners.length > 0 ? { ...node, properties: scanners } : node;
  });
  return { uses, imports, shape };
}

function declaredBy(node: unknown): string[] {
  if (!isRecord(node)) return [];
  if (Array.isArray(node.declarations)) return node.declarations.flatMap(declaredBy);
  return node.id ? [...inspect(node.id, []).uses] : [];
}

function link(specifier: string, name: string, names: Pick<Partial<Part>, "declares" | "exports">): Part {
  return { declares: [], exports: [], uses: new Set(), shape: name, imports: [{ specifier, name }], ...names };
}

function partsOf(statement: Statement, ignored: readonly string[]): Part[] {
  switch (statement.type) {
    case "ImportDeclaration":
      if (statement.importKind === "type") return [];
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
      const names = declaredBy(declaration);
      if (declaration) return [{ declares: names, exports: names, ...inspect(declaration, ignored) }];
      return specifiers.map((each) => {
        const local = "local" in each ? each.local.name : "*";
        const exports = [nameOf(each.exported) ?? ""];
        if (source) return link(source.value, local, { exports });
        return { declares: [], exports, uses: new Set([local]), shape: local, imports: [] };
      });
    }
    default:
      return [{ declares: declaredBy(statement), exports: [], ...inspect(statement, ignored) }];
  }
}

/** A module's top-level parts, leaving out the properties named `ignored` from any `scanners` map in it. */
export function outline(source: string, ignored: readonly string[]): Part[] {
  const { program } = parse(source, {
    sourceType: "module",
    errorRecovery: true,
    plugins: ["typescript", "decorators-legacy"],
  });
  return program.body.flatMap((statement) => partsOf(statement, ignored));
}
