import { parse, tokenize } from "@huggingface/jinja";
import type { Value } from "./template-values.js";

type Named = { type: "Identifier"; value: string };
type Call = { type: "CallExpression"; callee: Node; args: Node[] };
export type Member = { type: "MemberExpression"; object: Node; property: Node; computed: boolean };
export type Binary = { type: "BinaryExpression"; operator: { value: string }; left: Node; right: Node };
export type Filtering = { type: "FilterExpression"; operand: Node; filter: Named | Call };

/** The library's syntax nodes that need different treatment, and after them the kinds added here. */
export type Node =
  | Named
  | Call
  | Member
  | Binary
  | Filtering
  | { type: "StringLiteral" | "IntegerLiteral"; value: string | number }
  | { type: "UnaryExpression"; operator: { value: string }; argument: Node }
  | { type: "SliceExpression"; start?: Node; stop?: Node; step?: Node }
  | { type: "SelectExpression"; lhs: Node }
  | { type: "If"; body: Node[]; alternate: Node[] }
  | { type: "For"; iterable: Node; body: Node[]; defaultBlock: Node[] }
  | { type: "Program" | "Set" | "Macro" | "CallStatement" | "FilterStatement"; body: Node[] }
  | { type: "Comment" | "Break" | "Continue" }
  | { type: "Printed" | "Iterated" | "Required"; inner: Node }
  | { type: "Evaluated"; result: Value };

function iterated(node: Node): Node {
  return node.type === "SelectExpression" ? { ...node, lhs: iterated(node.lhs) } : { type: "Iterated", inner: node };
}

/** Marks what is printed and what is looped over, which the library's tree does not tell from other expressions. */
function marked(node: Node): Node {
  if (node.type === "If") node.alternate = node.alternate.map(marked);
  if (node.type === "For") {
    node.iterable = iterated(node.iterable);
    node.defaultBlock = node.defaultBlock.map(marked);
  }
  if ("body" in node) {
    node.body = node.body.map(marked);
    return node;
  }
  return ["StringLiteral", "Comment", "Break", "Continue"].includes(node.type)
    ? node
    : { type: "Printed", inner: node };
}

const RAW_BLOCK = /\{%(-?)\s*raw\s*(?:-%\}\s*|%\})(.*?)(?:\s*\{%-|\{%)\s*endraw\s*(-?)%\}/gs;

/** The tree of a template, and every name that it mentions. */
export function parseTemplate(source: string): { program: Node; names: Set<string> } {
  const text = source
    .replace(/\r\n?/g, "\n")
    // The library has no raw blocks.
    .replace(
      RAW_BLOCK,
      (_, before: string, raw: string, after: string) => `{{${before} ${JSON.stringify(raw)} ${after}}}`,
    );
  // The library drops one final newline, which Scout keeps.
  const tokens: { type: string; value: string }[] = tokenize(`${text}\n`);
  const names = new Set(tokens.flatMap(({ type, value }) => (type === "Identifier" ? [value] : [])));
  return { program: marked(parse(tokens)), names };
}
