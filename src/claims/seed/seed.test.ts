import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { mockModel } from "../../models/get-model.js";
import { init } from "../config/init.js";
import { check } from "../report/check.js";
import { graph } from "../report/graph.js";
import { report } from "../report/report.js";
import { seed } from "./seed.js";

async function dish(files = {}) {
  const dir = folder(files);
  await init({ dir, name: "d", model: "mockllm/none" });
  return dir;
}

function lead(prompts, is_claim = true) {
  return mockModel(({ prompt }) => {
    prompts.push(prompt);
    const premises = [{ claim: prompt.includes("Be bolder") ? "Bold" : "Timid", atomic: true }];
    const questions = ["Where?", "When?", "3?", "4?", "5?", "6?"];
    return JSON.stringify(
      prompt.includes("List the premises") ? { summary: "", premises } : { summary: "Hm.", is_claim, questions },
    );
  });
}

test("answers and guidance reach the model, and survive an interruption", async () => {
  const [dir, prompts, asked] = [await dish(), [], []];
  const clarify = async (question) => (asked.push(question) === 1 ? "In Oslo." : "");
  const approve = async (tree) => (tree[1].includes("Timid") ? "Be bolder" : true);
  const options = { dir, claim: "It rains", model: lead(prompts), clarify, approve };
  expect((await seed({ ...options, maxCalls: 2 })).stop.reason).toBe("budget");
  expect((await seed(options)).cells.map(({ claim }) => claim)).toEqual(["It rains", "Bold"]);
  expect(asked).toHaveLength(5);
  expect(prompts).toHaveLength(3);
  expect(prompts[2]).toContain("Where? In Oslo.");
  expect((await report({ dir })).colonies[0].clarifications).toEqual([{ question: "Where?", answer: "In Oslo." }]);
});

test("what is no claim, or is turned down, leaves no colony", async () => {
  const dir = await dish();
  await expect(seed({ dir, claim: "hi", model: lead([], false), clarify: async () => "" })).rejects.toThrow(
    /not read as a claim/,
  );
  expect((await seed({ dir, claim: "It rains", model: lead([]), approve: async () => false })).colony).toBeUndefined();
  expect(await check({ dir })).toEqual([]);
});

test("a claim that a tree repeats is one cell, and claims that differ by a sign or a script stay apart", async () => {
  const tree = "claim: 水很湿\ndepends_on: [{claim: A, depends_on: [x > 5]}, {claim: a., depends_on: [x > -5]}]";
  const dir = await dish({ "a.yaml": tree, "b.yaml": "claim: 冰很冷\ndepends_on: [{claim: A, depends_on: [x > 5]}]" });
  await seed({ dir, from: join(dir, "a.yaml") });
  expect(await seed({ dir, from: join(dir, "b.yaml") })).toMatchObject({
    colony: "claim-2",
    reused: ["d-claim-001-001"],
  });
  expect(
    (await graph({ dir, colony: "claim" })).cells.map(({ claim, dependencies }) => [claim, dependencies.length]),
  ).toEqual([
    ["水很湿", 1],
    ["A", 2],
    ["x > 5", 0],
    ["x > -5", 0],
  ]);
});

test.each([
  ["claim: A\ndepends_on:\n  - claim: B\n    depends_on: [A]", {}, /t.yaml:4:18 .*depend on itself/],
  ["claim: A\ndepends_on:\n  - claim: B\n    dependson: []", {}, /t.yaml:4:5 .*Did you mean "depends_on"/],
  ["claim: ' '", {}, /cannot be empty/],
  ["claim: A", { colony: "../out" }, /cannot name a colony/],
  ["claim: A", { claim: "B" }, /either/],
])("the tree %j with %j is refused", async (yaml, options, message) => {
  const dir = await dish({ "t.yaml": yaml });
  await expect(seed({ dir, from: join(dir, "t.yaml"), ...options })).rejects.toThrow(message);
  expect(await check({ dir })).toEqual([]);
});

test("of two seeds of one claim at once, one makes the colony and the other is told why not", async () => {
  const dir = await dish({ "tree.yaml": "claim: It rains" });
  const both = await Promise.allSettled([1, 2].map(() => seed({ dir, from: join(dir, "tree.yaml") })));
  const refusals = both.flatMap(({ reason }) => reason?.message ?? []);
  expect(refusals).toEqual([expect.stringMatching(/Another process is seeding|has this claim already/)]);
  expect(await check({ dir })).toHaveLength(1);
});
