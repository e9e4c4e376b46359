import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { init } from "../config/init.js";
import { scan } from "../scan/scan.js";
import { evidencePage } from "./cell-pages.js";
import { graphDot, graphText } from "./graph.js";
import { reportMarkdown } from "./report-markdown.js";

test.each([
  ['a "b" \\', 'a \\"b\\" \\\\'],
  ['"]; x -> y; //', '\\"]; x -> y; //'],
  ["\\N &lt;", "\\\\N &amp;lt;"],
  ["a\0\x1b\u202e", "a\ufffd\ufffd\ufffd"],
])("in DOT, the claim %j is the label %j", (claim, label) => {
  const dot = graphDot({ cells: [{ id: 'x"\\', claim, status: "NEW", dependencies: [] }] });
  expect(dot.split("\n")[2]).toBe(`  "x\\"\\\\" [label="${label}\\nNEW", fillcolor=white];`);
});

test("an id adds no line to the tree", () => {
  const cells = [{ id: "a\nb", claim: "c", status: "NEW", dependencies: ["d\ne"] }];
  expect(graphText({ roots: ["a\nb"], cells })).toBe("a b [NEW] c\n└─ d e (missing)");
});

test("no field of a dish can put a tag, a heading or an escape into a report", () => {
  const x = "# x\n# <img>\x1b";
  const source = { url: x, title: x, quote: x, reason: x, supports_or_contradicts: "supports" };
  const verdict = { agent: "investigator", phase: "red_team", model: x, verdict: x, summary: x };
  const cell = { cell_id: x, claim: x, status: "NEW", reason: x, outdated: x, dependencies: [x, `${x}.`] };
  const cells = [{ ...cell, sources: [source], verdicts: [verdict], imported_evidence: x }];
  const colony = { colony: x, claim: x, clarifications: [{ question: x, answer: x }], cells };
  const issued = {
    type: "verdict_issued",
    version: 1,
    agent: x,
    iteration: 0,
    data: { ...verdict, agent: x, sources_cited: [source] },
  };
  const pages = [reportMarkdown({ colonies: [colony] }), evidencePage({ ...cell, id: x }, [[issued]])];
  for (const page of pages) expect(page).not.toMatch(/(?<!\\)<img|^# x|[^\P{Cc}\n]/mu);
});

test("a scan of a dish refuses a role that no agent has, even when it calls no model", async () => {
  const dir = folder();
  await init({ dir, model: "mockllm/m" });
  await expect(scan({ dir, modelRoles: { skeptik: "mockllm/m" } })).rejects.toThrow('Did you mean "skeptic"?');
});
