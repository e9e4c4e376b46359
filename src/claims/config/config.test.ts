import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { decidingLevels, readConfig } from "./config.js";
import { init } from "./init.js";
import { configProblems } from "./problems.js";

const read = (yaml) => readConfig(folder({ "defaults/petri.yaml": yaml }));

test("a new dish's file spells out the defaults, and they agree with each other", async () => {
  const written = await readConfig((await init({ dir: folder() })).folder);
  const { agents, debates, levels, constitution } = await read("");
  expect(written).toMatchObject({ agents, debates, levels, constitution, max_iterations: 3, max_concurrent: 4 });
  expect(agents).toHaveLength(14);
  expect(configProblems(written)).toEqual([]);
});

test("a short list of agents changes only what it names", async () => {
  const { agents, debates } = await read("agents:\n  skeptic: {blocking: 'false'}\n  simplifier: {phase: null}");
  expect(agents).toHaveLength(14);
  expect(agents.find(({ id }) => id === "skeptic")).toMatchObject({ blocking: false, phase: 2 });
  expect(debates.flatMap(({ pair }) => pair)).not.toContain("simplifier");
});

test.each([
  ["", [1, 2, 3, 4]],
  ["source_hierarchy: {minimum_terminal_level: 5}", [1, 2, 3, 4, 5]],
  ["source_hierarchy: {levels: {3: {terminal_eligible: false}, 6: {terminal_eligible: true}}}", [1, 2, 4]],
])("with %j, the levels that decide are %j", async (yaml, levels) => {
  expect(decidingLevels(await read(yaml))).toEqual(levels);
});

test.each([
  ["max_iteration: 2", /:1:1 .*Did you mean "max_iterations"/],
  ["max_concurrent: 0", /1 or more/],
  ["version: 2", /Upgrade Inquest/],
  ["harness: cursor", /claude-code/],
  ["debates: [{pair: [skeptic, champion], rounds: 1.2}]", /steps of 0.5/],
  ["agents: {skeptic: {instructions: x}}", /Did you mean "instruction"/],
])("%j is refused", async (yaml, message) => {
  await expect(read(yaml)).rejects.toThrow(message);
});

test.each([
  ["agents: {sceptic: {instruction: x}}", /never run.*Did you mean "skeptic"/, true],
  ["agents: {lawyer: {phase: 2}}", /no passing verdict/, true],
  ["agents: {evidence_evaluator: {verdicts_pass: [YES]}}", /needs the verdict EVIDENCE_CONFIRMS/, true],
  ["agents: {skeptic: {is_lead: true}}", /is a lead/, true],
  ["agents: {triage: {redirect_on_block: null}}", /no redirect_on_block/, false],
  ["debates: [{pair: [skeptic, champ]}]", /champ reviews nothing/, false],
  ["source_hierarchy: {levels: {5: {terminal_eligible: true}}}", /level 5 disagrees/, false],
])("%j is inconsistent", async (yaml, message, fatal) => {
  expect(configProblems(await read(yaml))).toEqual([{ message: expect.stringMatching(message), fatal }]);
});
