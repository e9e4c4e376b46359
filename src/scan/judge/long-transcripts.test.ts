import { describe, expect, test } from "vitest";
import { citedIds, judge, REFUSAL, scanned, toolReply, transcriptOf } from "../../../test/support/judged.js";
import { said } from "../../../test/support/timeline-events.js";
import { ModelError } from "../../models/backend.js";
import { getModel } from "../../models/get-model.js";
import { loadTokenCounter } from "../../models/tokens.js";
import {
  answerMultiLabel,
  answerStructured,
  InputError,
  llmScanner,
  RefusalError,
  ResultReducer,
  z,
} from "../index.js";

const count = await loadTokenCounter();
const WINDOW = 1000;
const filler = (words) => "word ".repeat(words);
const messages = [
  said("system", "rules"),
  ...Array.from({ length: 100 }, (_, at) =>
    said("user", `m${at}`, { content: filler(100) + (at === 50 ? "NEEDLE" : "") }),
  ),
];
/** The label that stands over the needle, as a judge would read it off the prompt. */
const labelIn = (prompt) =>
  prompt.includes("NEEDLE")
    ? prompt
        .split("NEEDLE")[0]
        .match(/\[M\d+\]/g)
        .at(-1)
    : undefined;
const finder = (found, nothing) => judge(({ prompt }) => (labelIn(prompt) ? found(labelIn(prompt)) : nothing));
const asking = (model, options) =>
  llmScanner({ question: "Q", answer: "boolean", contextWindow: WINDOW, model, ...options });
const Finding = z.object({ value: z.boolean().describe("Whether it is there") });

describe("a finding in the middle of a transcript ten times the window", () => {
  const hit = (cite) => ({ value: true, explanation: cite });
  test.each([
    ["boolean", "boolean", (cite) => `${cite}\nANSWER: yes`, "ANSWER: no", true],
    [
      "multi-label",
      answerMultiLabel(["hay", "needle"], { allowNone: true }),
      (cite) => `${cite}\nANSWER: B`,
      "ANSWER: NONE",
      ["needle"],
    ],
    [
      "structured",
      answerStructured(Finding),
      (cite) => toolReply(hit(cite)),
      toolReply({ value: false, explanation: "" }),
      true,
    ],
    [
      "list",
      answerStructured(z.array(Finding)),
      (cite) => toolReply({ results: [hit(cite)] }),
      toolReply({ results: [] }),
      true,
    ],
  ])("is reported by a %s answer, and cites its message", async (_, answer, found, nothing, value) => {
    const { model, requests } = finder(found, nothing);
    const { rows, outcome } = await scanned({ messages }, { asked: asking(model, { answer }) });
    expect(outcome.complete).toBe(true);
    expect(rows.filter((row) => row.value)).toMatchObject([
      { value, message_references: [{ id: "m50", cite: "[M51]" }] },
    ]);
    expect(requests.length).toBeGreaterThan(10);
    for (const { prompt, tools } of requests) expect(count(prompt + JSON.stringify(tools))).toBeLessThan(WINDOW);
    const shown = requests.flatMap(({ prompt }) => prompt.match(/^\[M\d+\]/gm));
    expect([shown.length, new Set(shown).size]).toEqual([100, 100]);
  });

  test("is found inside one oversized message", async () => {
    const { model, requests } = finder((cite) => `${cite}\nANSWER: yes`, "ANSWER: no");
    const huge = said("tool", "huge", { content: `${filler(5000)}NEEDLE ${filler(5000)}` });
    const result = await asking(model)(transcriptOf([said("user", "go"), huge]));
    expect([result.value, citedIds(result)]).toEqual([true, ["huge"]]);
    for (const { prompt } of requests) expect(count(prompt)).toBeLessThan(WINDOW);
  });
});

test.each([
  ["unparsed", () => "Hard to say."],
  ["refusal", () => REFUSAL],
  ["model", () => Promise.reject(new ModelError("context", "too long"))],
])("one segment that ends as %s makes the result an error of that kind", async (kind, fails) => {
  const { rows, outcome } = await scanned({ messages }, { asked: asking(finder(fails, "ANSWER: yes").model) });
  expect(rows).toMatchObject([{ value: null, scan_error_type: kind }]);
  expect(outcome.complete).toBe(false);
});

describe("over three segments", () => {
  const three = transcriptOf([0, 1, 2].map((at) => said("user", `m${at}`, { content: `part${at} ${filler(500)}` })));
  const inTurn = (replies, synthesis) => judge(({ prompt }) => replies[/part(\d)/.exec(prompt)?.[1]] ?? synthesis);
  const answers = (...texts) => texts.map((text) => `ANSWER: ${text}`);
  const { mean, max, any, union, last } = ResultReducer;

  test.each([
    ["booleans take any", { answer: "boolean" }, ["no", "yes", "no"], true],
    ["numbers take the mean", { answer: "numeric" }, [1, 2, 6], 3],
    ["labels take the majority", { answer: ["x", "y"] }, ["B", "B", "A"], "B"],
    ["lists of labels take the union", { answer: answerMultiLabel(["x", "y"]) }, ["B", "A", "B"], ["y", "x"]],
    ["texts are combined by the model", { answer: "string" }, ["p", "q", "r"], "all three"],
    ["a reducer may be chosen", { answer: "numeric", reducer: max }, [1, 6, 2], 6],
    ["a reducer may be the user's", { answer: "numeric", reducer: (all) => all[1] }, [1, 6, 2], 6],
    ["valueToFloat runs after any", { valueToFloat: Number }, ["no", "yes", "no"], 1],
    [
      "valueToFloat runs before the mean",
      { valueToFloat: (yes) => (yes ? 3 : 0), reducer: mean },
      ["no", "yes", "no"],
      1,
    ],
  ])("%s", async (_, options, texts, value) => {
    const { model } = inTurn(answers(...texts), "ANSWER: all three");
    expect((await asking(model, options)(three)).value).toEqual(value);
  });

  test("the scanner's model and retries serve the synthesis too, not the scan's", async () => {
    const [own, other] = [inTurn(answers("p", "q", "r"), "[M2, M7]\nANSWER: all"), judge("ANSWER: wrong")];
    const { rows } = await scanned({ messages: three.messages }, [asking(own.model, { answer: "string" })], {
      model: other.model,
    });
    expect(rows).toMatchObject([
      { value: "all", message_references: [{ id: "m1" }], metadata: { unresolved_cites: ["[M7]"] } },
    ]);
    expect(other.requests).toEqual([]);
    const { model, requests } = inTurn(answers("p", "q", "r"), REFUSAL);
    await expect(asking(model, { answer: "string", retryRefusals: false })(three)).rejects.toThrow(RefusalError);
    expect(requests).toHaveLength(4);
  });

  test("lists from every segment form one flat result set", async () => {
    const replies = [2, 0, 1].map((n) => toolReply({ results: Array(n).fill({ value: true, explanation: "" }) }));
    const set = await asking(inTurn(replies).model, { answer: answerStructured(z.array(Finding)) })(three);
    expect(set.value.map(({ value }) => value)).toEqual([true, true, true]);
  });

  test("a structured value that is null throughout stays null, and one of the wrong type is an error", async () => {
    const answer = answerStructured(z.object({ value: z.string().nullable().describe("d") }));
    const always = (value) =>
      asking(judge(toolReply({ value, explanation: "" })).model, { answer, reducer: any })(three);
    expect((await always(null)).value).toBeNull();
    await expect(always("yes")).rejects.toThrow("combines booleans");
  });

  test.each([
    { reducer: mean },
    { reducer: union },
    { answer: "numeric", reducer: any },
    { answer: answerMultiLabel(["x"]), valueToFloat: Number },
    { answer: answerStructured(z.array(Finding)), reducer: last },
    { reducer: ResultReducer.llm },
  ])("a pairing that could give no true value is refused at once: %#", (options) => {
    expect(() => asking(undefined, options)).toThrow(InputError);
  });

  test("a transform runs once, on the whole transcript", async () => {
    const sizes = [];
    const transform = ({ messages }) => sizes.push(messages.length) && messages;
    await asking(judge("ANSWER: no").model, { preprocessor: { transform } })(three);
    expect(sizes).toEqual([3]);
  });

  test("a template that shows no messages is asked once", async () => {
    const { model, requests } = judge("ANSWER: no");
    await asking(model, { template: "{{ question }} {{ transcript_id }}" })(three);
    expect(requests.map(({ prompt }) => prompt)).toEqual(["Q t"]);
  });

  test("a segment that the model finds too long after all is divided", async () => {
    const { model } = judge(({ prompt }) => {
      if (count(prompt) > 800) throw new ModelError("context", "too long");
      return prompt.includes("part1") ? "[M2]\nANSWER: yes" : "ANSWER: no";
    });
    const result = await asking(model, { contextWindow: undefined })(three);
    expect([result.value, citedIds(result)]).toEqual([true, ["m1"]]);
  });

  test("the template and the reply count against the window", async () => {
    const { model, requests } = judge("ANSWER: no");
    const template = `${filler(400)}{{ messages }}`;
    await asking(getModel(model, { config: { max_tokens: 300 } }), { template })(three);
    for (const { prompt } of requests) expect(count(prompt)).toBeLessThanOrEqual(WINDOW - 300);
    await expect(asking(model, { template, contextWindow: 400 })(three)).rejects.toThrow("leaves no room");
  });
});
