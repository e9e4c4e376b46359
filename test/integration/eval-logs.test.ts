import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { answering, evalProject } from "../support/evals.js";
import { python } from "../support/python.js";

const LONG = "A long result. ".repeat(40);
const PIXEL = `data:image/png;base64,${"A".repeat(200)}`;

const SOURCE = `
const look = tool({ name: "look", description: "Looks.", parameters: z.object({ at: z.array(z.string()).optional(), how: z.union([z.number(), z.null()]).default(1) }),
  execute: () => "${LONG}\\ud83d" });
export const plain = task({ dataset: rows(4), solver: [systemMessage("Be brief."), generate()], scorer: [match(), modelGradedQa()], metadata: { a: 1 } });
export const agent = task({ dataset: [{ id: "a/b", input: [{ role: "user", content: [{ type: "text", text: "Q1" }, { type: "image", image: "${PIXEL}" }] }], target: ["A1", "x"], files: { "note.txt": "hello" } }],
  sandbox: "local", solver: react({ tools: [look, bash()] }), scorer: match() });
export const errored = task({ dataset: rows(2), solver: [generate(), ({ sampleId }) => { if (sampleId === 2) throw new Error("Broken."); }], scorer: match(), continueOnFail: true });
export const epochs = task({ dataset: rows(4), epochs: { epochs: 3, reducer: ["mean", "pass_at_2"] },
  scorer: [match(), scorer({ name: "parts" }, ({ sampleId, epoch }) => (sampleId === 1 ? undefined : { value: { epoch, none: null } }))] });
export const limited = task({ dataset: rows(1), solver: [generate(), generate()], messageLimit: 2, timeLimit: 99.5, scorer: match() });`;

const STEPS = [
  { name: "look", arguments: {} },
  { name: "look", arguments: { at: 3 } },
  { name: "bash", arguments: { command: "cat note.txt" } },
  { name: "submit", arguments: { answer: "A1" } },
];

function script(request) {
  if (request.prompt.includes("GRADE")) return `${LONG}\nGRADE: C`;
  if (!request.body.tools) return answering(request);
  return { reasoning: LONG, toolCalls: [STEPS[request.messages.filter(({ role }) => role === "tool").length]] };
}

test.each(["eval", "json"])("Inspect opens .%s logs, and they fit its schema", async (format) => {
  const { run } = await evalProject(SOURCE, script);
  const { tasks } = (await run("--log-format", format)).json;
  const opened = await python("eval_logs", Object.fromEntries(tasks.map(({ name, log }) => [name, log])));
  for (const { name, status, samples } of tasks) {
    expect(opened[name].problems, name).toEqual([]);
    expect(opened[name], name).toMatchObject({ header_status: status, summaries: samples, listed: true });
    expect(JSON.stringify(opened[name].log), name).not.toContain("attachment://");
  }
  const { plain, agent, errored, epochs, limited } = Object.fromEntries(
    Object.entries(opened).map(([name, { log }]) => [name, log]),
  );

  expect(plain.plan.steps.map(({ solver }) => solver)).toEqual(["system_message", "generate"]);
  expect(plain.results.scores.map(({ name, metrics }) => [name, metrics.accuracy.value])).toEqual([
    ["match", 0.75],
    ["model_graded_qa", 1],
  ]);
  expect(plain.samples[0].events.filter(({ event }) => event === "span_begin").map(({ name }) => name)).toEqual([
    "init",
    "solvers",
    "system_message",
    "generate",
    "scorers",
    "match",
    "model_graded_qa",
  ]);

  const of = (type) => agent.samples[0].events.filter(({ event }) => event === type);
  expect(of("model").map(({ input }) => input.length)).toEqual([2, 4, 6, 8]);
  expect(of("model")[1].input.at(-1).content).toBe(`${LONG}\ufffd`);
  expect(of("tool").map(({ error }) => error?.type)).toEqual([undefined, "parsing", undefined, undefined]);
  expect(of("tool")[2].result).toContain("hello");
  expect(of("score")).toMatchObject([{ score: { value: "C" } }]);

  expect(errored).toMatchObject({
    status: "error",
    error: { message: "Sample 2: Broken." },
    results: { completed_samples: 1 },
  });
  expect(errored.samples[1]).toMatchObject({ error: { message: "Broken." }, output: { completion: "A2" } });
  expect(epochs.samples).toHaveLength(12);
  expect(epochs.reductions.map(({ reducer, samples }) => `${reducer} ${samples.length}`)).toEqual([
    "mean 4",
    "pass_at_2 4",
    "mean 3",
    "pass_at_2 3",
  ]);
  expect(limited.samples[0].limit).toEqual({ type: "message", limit: 2 });
});

test("a log grows in step with its conversation", async () => {
  const source = `export const walk = task({ dataset: rows(1), solver: react({ tools: [tool({ name: "look", description: "Looks.", execute: () => "${LONG}" + Math.random() })] }) });`;
  const { run } = await evalProject(source, () => ({ toolCalls: [STEPS[0]] }));
  const size = async (turns) => statSync((await run("--log-format", "json", "--turn-limit", `${turns}`)).task.log).size;
  expect((await size(100)) / (await size(25))).toBeLessThan(4.1);
});
