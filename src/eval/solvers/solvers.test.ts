import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { fingerprint } from "../../jobs/fingerprint.js";
import { mockModel } from "../../models/get-model.js";
import { withScope } from "../../models/scope.js";
import {
  chain,
  chainOfThought,
  choice,
  generate,
  InputError,
  multipleChoice,
  promptTemplate,
  react,
  selfCritique,
  systemMessage,
  tool,
  useTools,
  z,
} from "../index.js";
import { inSample } from "../sample-context.js";
import { stepOf } from "../solver.js";
import { initialState } from "../state.js";
import { generateTurns } from "../turn.js";
import { SOLVER_NAMES, solverNamed } from "./table.js";
import { fill } from "./template.js";

/** Runs solvers against replies that are given in turn, the last of them for ever. */
async function run(solvers, replies = ["ok"], { sample = {}, epoch = 1, ...context } = {}) {
  const requests = [];
  const model = mockModel((request) => {
    const reply = replies[Math.min(requests.push(request), replies.length) - 1];
    return typeof reply === "function" ? reply(request) : reply;
  });
  const state = initialState({ id: 1, input: "2 + 3?", ...sample }, epoch, model.name);
  const within = { events: [], began: 0, limits: {}, signal: new AbortController().signal, ...context };
  const error = await withScope({ model }, () => inSample(within, () => chain(solvers)(state, generateTurns))).then(
    () => undefined,
    (thrown) => thrown,
  );
  return { state, requests, error, events: within.events };
}

const add = tool({
  name: "add",
  description: "Adds.",
  parameters: z.object({ a: z.number(), b: z.number() }),
  execute: ({ a, b }) => a + b,
});
const call = (name, args, text) => ({ text, tool_calls: [{ function: name, arguments: args }] });
const submit = (answer, text) => call("submit", { answer }, text);
const roles = ({ messages }) => messages.map(({ role }) => role).join(" ");
const REFUSAL = { text: "No.", stop_reason: "content_filter" };

describe("templates", () => {
  test.each([
    ["{a} {b.c} {b[c]} {list[1]} {n:.2f} {zero} {list}", "x y y 2 1.50 0 [1,2]"],
    ["{unknown} {nothing} {b.d} {constructor} {} {0}", "{unknown} {nothing} {b.d} {constructor} {} {0}"],
    ['{"k": {"v": "{a}"}} {"n": {n}}', '{"k": {"v": "x"}} {"n": 1.5}'],
    ['{{"k": {{"v": {n}}}}} {{a}} {{{a}}}', '{"k": {"v": 1.5}} {a} {x}'],
    ["\\frac{1}{q^{2}}", "\\frac{1}{q^{2}}"],
    ["{nested}", "{a} $& }}"],
  ])("%s gives %s", (template, text) => {
    const variables = { a: "x", b: { c: "y" }, list: [1, 2], n: 1.5, zero: 0, nothing: null, nested: "{a} $& }}" };
    expect(fill(template, variables)).toBe(text);
  });

  test("params go before the store, and the store before metadata", async () => {
    const keep = (state) => Object.assign(state.store, { b: "store", c: "store" });
    const solvers = [keep, systemMessage("{a} {b} {c}", { c: "param" }), promptTemplate("{b}: {prompt}")];
    const { state } = await run(solvers, [], {
      sample: { metadata: { a: "meta", b: "meta", c: "meta", prompt: "no" } },
    });
    expect(state.messages.map(({ content }) => content)).toEqual(["meta store param", "store: 2 + 3?"]);
  });

  test("a file stands for its text, in the solver's key too", () => {
    const path = join(folder({ "system.txt": "Be brief." }), "system.txt");
    for (const file of [path, pathToFileURL(path)])
      expect(stepOf(systemMessage(file)).params).toEqual({ template: "Be brief." });
  });

  test("a rewritten prompt keeps its image, and earlier calls keep the prompt that they had", async () => {
    const image = { type: "image", image: "data:image/png;base64,AA==" };
    const input = [{ role: "user", content: [image, { type: "text", text: "What?" }] }];
    const { state, requests } = await run([generate(), chainOfThought()], ["ok"], { sample: { input } });
    expect(state.messages[0].content).toEqual([
      image,
      { type: "text", text: expect.stringMatching(/^What\?.*ANSWER: /s) },
    ]);
    expect(requests[0].messages[0].content).toEqual(input[0].content);
  });
});

test("generate passes on its settings, and keeps headers and transport out of its key", async () => {
  const solve = generate({ config: { temperature: 0, max_retries: 1, extra_headers: { key: "dummy" } } });
  expect((await run([solve])).requests[0].config.temperature).toBe(0);
  expect(stepOf(solve).params).toEqual({ temperature: 0 });
});

test("useTools replaces or appends tools, which generate then runs", async () => {
  const other = tool({ name: "other", description: "Other.", execute: () => "" });
  const solvers = [
    useTools(add),
    useTools([other]),
    useTools(add, { append: true, toolChoice: { name: "add" } }),
    generate(),
  ];
  const { state, requests } = await run(solvers, [call("add", { a: 2, b: 3 }), "Five"]);
  expect(requests[0]).toMatchObject({ tools: [{ name: "other" }, { name: "add" }], tool_choice: { name: "add" } });
  expect(state.messages.slice(-2).map(({ content }) => content)).toEqual(["5", "Five"]);
});

test("selfCritique shows the critic the first question, and the model the critique", async () => {
  const critic = mockModel(({ prompt }) => (/<question>\n2 \+ 3\?\n<.*\n6\n/s.test(prompt) ? "Too high" : "?"));
  const { state } = await run([chainOfThought(), generate(), selfCritique({ model: critic })], ["6", "ANSWER: 5"]);
  expect(roles(state)).toBe("user assistant user assistant");
  expect(state.messages[2].content).toContain("Too high");
  expect(state.output.completion).toBe("ANSWER: 5");
});

describe("multipleChoice", () => {
  const sample = { choices: ["3", "4", "5", "6", "7", "8"], target: "C" };
  const knows = ({ prompt }) => `ANSWER: ${/^(\w)\) 5$/m.exec(prompt)[1]}`;

  test("a shuffle follows from the sample and epoch, and a stored sample is scored in its own letters", async () => {
    const runs = await Promise.all(
      [1, 1, 2].map((epoch) => run([multipleChoice({ shuffle: true })], [knows], { sample, epoch })),
    );
    const [first, again, second] = runs.map(({ requests }) => requests[0].prompt);
    expect(again).toBe(first);
    expect(second).not.toBe(first);
    for (const { state } of runs)
      expect(choice()(JSON.parse(JSON.stringify(state)), ["C"])).toMatchObject({ value: "C", answer: "C" });
  });

  test("choices after Z are numbered", async () => {
    const choices = Array.from({ length: 28 }, (_, index) => String(index - 22));
    const { state, requests } = await run([multipleChoice({ maxTokens: 9 })], [knows], { sample: { choices } });
    expect(requests[0].config.max_tokens).toBe(9);
    expect(choice()(state, ["2"])).toMatchObject({ value: "C", answer: "2" });
  });
});

describe("react", () => {
  test("a tool's error goes back to the model, and the submission becomes the last reply", async () => {
    const replies = [call("add", { a: "2" }), call("add", { a: 2, b: 3 }), submit("5", "Done.")];
    const { state, requests } = await run([react({ tools: [add], prompt: "Add up." })], replies);
    expect(requests[0].messages[0].content).toMatch(/^Add up\..*submit\(\)/s);
    expect(requests[1].messages.at(-1).error.type).toBe("parsing");
    expect(roles(state)).toBe("system user assistant tool assistant tool assistant");
    expect(state.messages.at(-1)).toEqual(expect.not.objectContaining({ tool_calls: expect.anything() }));
    expect([state.messages.at(-1).content, state.output.completion]).toEqual(["Done.\n\n5", "Done.\n\n5"]);
  });

  test("the submit tool can be renamed and kept, and a long answer stays whole", async () => {
    const answer = "x".repeat(20_000);
    const agent = react({ prompt: null, submit: { name: "finish", answerOnly: true, keepInMessages: true } });
    const { state } = await run([agent], ["Hmm", call("finish", {}), call("finish", { answer }, "Here")]);
    expect(roles(state)).toBe("user assistant user assistant tool assistant tool");
    expect(state.messages[2].content).toContain("finish()");
    expect(state.output.completion).toBe(answer);
  });

  test.each([
    ["a right answer", ["C"], 1],
    ["a wrong answer and then a right one", ["I", 1], 2],
    ["wrong answers only", ["I", "P"], 3],
    ["an answer that could not be scored", [null], 1],
  ])("with three attempts, %s", async (_, values, calls) => {
    const score = async () => [{ value: values.shift() }];
    const agent = react({ maxAttempts: 3, incorrectMessage: (_state, [{ value }]) => `Got ${value}` });
    const { state, requests } = await run([agent], [submit("5")], { score });
    expect([requests.length, values.length]).toEqual([calls, 0]);
    expect(state.messages.filter(({ content }) => content.startsWith("Got "))).toHaveLength(calls - 1);
  });

  test.each([
    [{}, 10, "turn"],
    [{ costLimit: 1 }, 10, "turn"],
    [{ messageLimit: 40 }, 19, "message"],
  ])("a model that never calls a tool ends at a limit, given %o", async (limits, calls, type) => {
    const { requests, error } = await run([react()], ["Hmm"], { limits });
    expect([requests.length, error.name, error.type]).toEqual([calls, "LimitReached", type]);
  });

  test.each([
    ["three refusals", {}, [REFUSAL], 3, /refused 3 times/],
    ["three refusals, each retried", { retryRefusals: 1 }, [REFUSAL], 6, /refused 3 times/],
    ["a full context window", {}, [{ stop_reason: "model_length" }], 1, /context window/],
  ])("it ends after %s, and logs why", async (_, options, replies, calls, why) => {
    const { requests, events } = await run([react(options)], replies);
    expect(requests).toHaveLength(calls);
    expect(events.find(({ event }) => event === "info").data).toMatch(why);
  });

  test("with no submit tool it ends at the first plain reply, unless onContinue has more to say", async () => {
    const replies = [call("add", { a: 2, b: 3 }), "5"];
    expect(roles((await run([react({ tools: [add], submit: false })], replies)).state)).toBe(
      "system user assistant tool assistant",
    );
    const onContinue = ({ messages }) => messages.length < 4 && "Sure?";
    const { state, requests } = await run([react({ submit: false, onContinue, model: mockModel(() => "Own") })]);
    expect(state.messages.slice(2).map(({ content }) => content)).toEqual(["Own", "Sure?", "Own"]);
    expect(requests).toEqual([]);
  });

  test("its key follows its prompt and the code of its tools", async () => {
    const agents = [{}, { prompt: null }, { prompt: "x" }, { tools: [add] }].map((options) => react(options));
    agents.push(
      react({
        tools: [tool({ ...add.info, parameters: z.object({ a: z.number(), b: z.number() }), execute: () => 0 })],
      }),
    );
    expect(new Set(await Promise.all(agents.map((agent) => fingerprint(agent)))).size).toBe(5);
  });
});

describe("by name", () => {
  test.each([
    [
      "inspect_ai/generate",
      { tool_calls: "none", max_tokens: 5 },
      generate({ toolCalls: "none", config: { max_tokens: 5 } }),
    ],
    ["chainOfThought", {}, chainOfThought()],
    ["system_message", { template: "{my_name}", my_name: "Al" }, systemMessage("{my_name}", { my_name: "Al" })],
    ["use_tools", { tools: [add], tool_choice: "any" }, useTools(add, { toolChoice: "any" })],
    [
      "react",
      { attempts: { attempts: 2, incorrect_message: "No" }, prompt: null, submit: { answer_only: true } },
      react({ maxAttempts: 2, incorrectMessage: "No", prompt: null, submit: { answerOnly: true } }),
    ],
  ])("%s is the solver that code makes", (name, args, made) => {
    expect(stepOf(solverNamed(name, args))).toEqual(stepOf(made));
  });

  test("other names give nothing", () => {
    expect(SOLVER_NAMES).toContain("self_critique");
    for (const name of ["toString", "other/generate"]) expect(solverNamed(name, {})).toBeUndefined();
  });
});

test.each([
  [() => systemMessage("missing.txt"), /cannot read the template missing.txt/],
  [() => solverNamed("prompt_template", {}), /"template" must be text/],
  [() => generate({ config: { temprature: 1 } }), /Did you mean "temperature"/],
  [() => multipleChoice({ multiple_correct: true }), /Did you mean "multipleCorrect"/],
  [() => multipleChoice({ cot: "false" }), /"cot" must be true or false/],
  [() => multipleChoice({ template: "{question}" }), /\{choices\}/],
  [() => useTools("bash"), /tool 1 is not a tool/],
  [() => react({ tools: [add, add] }), /two tools are named add/],
  [() => react({ maxAttempts: 0 }), /1 or more/],
  [() => react({ maxAttempts: 2, submit: false }), /need the submit tool/],
  [() => solverNamed("react", { truncation: "auto" }), /no option "truncation"/],
])("bad options are refused: %s", (make, message) => {
  expect(make).toThrow(InputError);
  expect(make).toThrow(message);
});

test.each([
  [generate, /Write generate\(\)/],
  [multipleChoice(), /sample 1 needs "choices"/],
  [useTools(add, { toolChoice: { name: "ad" } }), /Did you mean "add"/],
  [react({ maxAttempts: 2 }), /needs a task with a scorer/],
])("a solver that cannot work says so before any call: %#", async (solve, message) => {
  const { error, requests } = await run([solve]);
  expect(error.message).toMatch(message);
  expect(requests).toEqual([]);
});
