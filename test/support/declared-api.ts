import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "@babel/parser";

/** Where a node names another declaration. */
const NAMING = {
  TSTypeReference: "typeName",
  TSTypeQuery: "exprName",
  TSExpressionWithTypeArguments: "expression",
  ClassDeclaration: "superClass",
};

function* nodesIn(node) {
  if (node.type) yield node;
  for (const child of Object.values(node)) if (child && typeof child === "object") yield* nodesIn(child);
}

const linkTo = (file, source, name) =>
  source.startsWith(".") ? { file: join(dirname(file), source.replace(/\.js$/, ".d.ts")), name } : { source, name };

/** A declaration file's statements by name, and the names that it takes from other files. */
function outline(file) {
  const code = readFileSync(file, "utf8");
  const plugins = [["typescript", { dts: true }]];
  const { program, comments } = parse(code, { sourceType: "module", plugins, attachComment: false });
  const [declared, links] = [new Map(), new Map()];
  for (const statement of program.body) {
    for (const { local, imported, exported } of statement.source ? (statement.specifiers ?? []) : [])
      links.set((exported ?? local).name, linkTo(file, statement.source.value, (imported ?? local).name));
    const node = statement.declaration ?? statement;
    const name = (node.id ?? node.declarations?.[0].id)?.name;
    if (name) declared.set(name, [...(declared.get(name) ?? []), node]);
  }
  return { code, comments, declared, links };
}

function textOf({ code, comments }, { start, end }) {
  return comments
    .filter((comment) => comment.start >= start && comment.end <= end)
    .reduceRight((text, cut) => text.slice(0, cut.start) + text.slice(cut.end), code.slice(0, end))
    .slice(start)
    .replace(/^declare /, "")
    .replace(/import\("\.[^"]*"\)\./g, "")
    .split("\n")
    .filter((line) => !/^\s*(#private;|private .*)?$/.test(line))
    .map((line) => line.replace(/^ +/, (indent) => indent.slice(indent.length / 2)))
    .join("\n");
}

function* namedBy(file, declaration) {
  for (const node of nodesIn(declaration)) {
    if (node.type === "TSImportType") yield linkTo(file, node.argument.value, node.qualifier?.name);
    const { name } = node[NAMING[node.type]] ?? {};
    if (name) yield { file, name };
  }
}

/**
 * For each subpath of the package in `root`, its exports, and then each declaration that they reach and that no earlier
 * subpath does. It holds no file names or comments, so that moving or explaining code changes nothing.
 */
export function declaredApi(root) {
  const [outlines, seen] = [new Map(), new Set()];
  const outlineOf = (file) => outlines.get(file) ?? outlines.set(file, outline(file)).get(file);

  function* reached({ file, name }) {
    if (!file || seen.has(`${file} ${name}`)) return;
    seen.add(`${file} ${name}`);
    const { declared, links } = outlineOf(file);
    if (links.has(name)) return yield* reached(links.get(name));
    for (const node of declared.get(name) ?? []) {
      const text = textOf(outlineOf(file), node);
      // A spec's schemas run to thousands of lines here. flow.schema.json has the same fields.
      if (/^const \w+: z\.Zod/.test(text)) continue;
      yield { name, text };
      for (const link of namedBy(file, node)) yield* reached(link);
    }
  }

  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const sections = Object.entries(exports).map(([subpath, { types }]) => {
    const heading = `## inquest${subpath.slice(1)}`;
    if (!types) return heading;
    const links = [...outlineOf(join(root, types)).links].sort(([a], [b]) => a.localeCompare(b, "en"));
    const names = links.map(([as, { name, source }]) =>
      ["export", ...(as === name ? [] : [name, "as"]), as, ...(source ? ["from", source] : [])].join(" "),
    );
    const declarations = links.flatMap(([, link]) => [...reached(link)]);
    declarations.sort((a, b) => a.name.localeCompare(b.name, "en"));
    return [heading, names.join("\n"), ...declarations.map(({ text }) => text)].join("\n\n");
  });
  return `${sections.join("\n\n")}\n`;
}
