// Fits modules to src/jobs/chunks.ts, which runs them as scripts: with no import(), import.meta or top-level await.
import { relative, sep } from "node:path";
import { parseAst } from "rolldown/parseAst";

/** Node would parse each of this package's files twice for an import. */
const REQUIRED = ["@duckdb/node-api"];
const JITI = /[\\/]jiti[\\/]lib[\\/]jiti\.mjs$/;
const JITI_BABEL = 'createRequire(import.meta.url)("../dist/babel.cjs")';

export const slashed = (path) => path.replaceAll(sep, "/");

/** Replaces each node for which `replacement` gives `[start, end, text]`. */
function rewritten(code, replacement) {
  const edits = [];
  const visit = (node) => {
    const edit = node.type && replacement(node);
    if (edit) edits.push(edit);
    for (const child of Object.values(node)) if (child && typeof child === "object") visit(child);
  };
  visit(parseAst(code));
  return edits
    .sort(([a], [b]) => b - a)
    .reduce((text, [start, end, by]) => text.slice(0, start) + by + text.slice(end), code);
}

function placed(code, path) {
  return rewritten(code, ({ object, property, start, end }) => {
    const isUrl = object?.type === "MetaProperty" && property.name === "url";
    return isUrl && [start, end, `__place(${JSON.stringify(path)})`];
  });
}

/** A program exports nothing, so all that follows its imports can go in a function. */
function inFunction(code) {
  const { body } = parseAst(code);
  if (body.some(({ type }) => type.startsWith("Export"))) return code;
  const end = body.findLast(({ type }) => type === "ImportDeclaration").end;
  return `${code.slice(0, end).replace(/^#!.*/, "")}(async () => {${code.slice(end)}\n})();`;
}

/**
 * Node 20 gives every object made by `{ ...a, b }` a hidden class of its own. That is 15 times slower, and slows all
 * code that reads the object. It does so only when the spread comes first, so something with no effect goes before it.
 */
function sharingClasses({ type, properties, start }) {
  const isAffected = type === "ObjectExpression" && properties.length > 1 && properties[0].type === "SpreadElement";
  const setsPrototype = isAffected && properties.some(({ key }) => (key?.name ?? key?.value) === "__proto__");
  return isAffected && !setsPrototype && [start + 1, start + 1, "__proto__: Object.prototype,"];
}

export const asScripts = (dist, modules, entries) => ({
  name: "as-scripts",
  transform(code, id) {
    if (JITI.test(id)) {
      if (!code.includes(JITI_BABEL)) this.error("jiti loads Babel in a new way. Update scripts/bundle-plugin.mjs.");
      return code.replace(JITI_BABEL, 'require("../dist/babel.cjs")');
    }
    if (!modules.includes(id)) return null;
    const own = code.includes("import.meta") ? placed(code, slashed(relative(dist, id))) : code;
    return entries.includes(id) ? inFunction(own) : own;
  },
  renderChunk(code) {
    if (!/\bimport\(|\{\s*\.\.\./.test(code)) return null;
    return rewritten(code, (node) => {
      const { type, source, start, end } = node;
      if (type !== "ImportExpression") return sharingClasses(node);
      if (REQUIRED.includes(source.value)) return [start, end, `Promise.resolve(require("${source.value}"))`];
      return [start, start + "import".length, "__import"];
    });
  },
});
