import { expect, test } from "vitest";
import { judge, REFUSAL } from "../../../test/support/judged.js";
import { generateAnswer, InputError, RefusalError, scannerPrompt, UnparsedAnswerError } from "../index.js";

test("an ambiguous reply is asked again, with the problem and the format", async () => {
  const { model, requests } = judge("ANSWER: 7/10", "Fine.\nANSWER: 7");
  expect(await generateAnswer("Rate it.", "numeric", { model })).toMatchObject({
    value: 7,
    explanation: "Fine.",
    metadata: { stop_reason: "stop" },
  });
  expect(requests[1].messages.map(({ role }) => role)).toEqual(["user", "assistant", "user"]);
  expect(requests[1].messages[2].content).toMatch(/"7\/10" is not a single plain number.*ANSWER: <number>/s);
});

test("three replies with no answer are an error that quotes the last, never false", async () => {
  const { model, requests } = judge("", "Hmm.", "Hard to say.");
  const error = await generateAnswer("Q", "boolean", { model }).catch((error) => error);
  expect(error).toBeInstanceOf(UnparsedAnswerError);
  expect(error.message).toMatch(/in 3 attempts.*Hard to say/);
  expect(requests).toHaveLength(3);
  expect(requests[1].messages[1].content).not.toBe("");
});

test.each([
  [undefined, 4],
  [true, 4],
  [false, 1],
  [0, 1],
  [5, 6],
])("with retryRefusals %s, a judge that always refuses is asked %i times", async (retryRefusals, calls) => {
  const { model, requests } = judge(REFUSAL);
  await expect(generateAnswer("Q", "boolean", { model, retryRefusals })).rejects.toThrow(RefusalError);
  expect(requests.map(({ prompt }) => prompt)).toEqual(Array(calls).fill("Q"));
});

test("refusals use up none of the tries at an answer", async () => {
  const { model } = judge(REFUSAL, "?", REFUSAL, "?", REFUSAL, "ANSWER: yes");
  expect((await generateAnswer("Q", "boolean", { model })).value).toBe(true);
});

test("parse: false gives the reply as it came, after refusals", async () => {
  const { model } = judge(REFUSAL, "free words");
  const prompt = [{ role: "user", content: "Q" }];
  expect((await generateAnswer(prompt, "boolean", { model, parse: false })).completion).toBe("free words");
});

test("extractRefs and valueToFloat are applied", async () => {
  const { model } = judge("See [M1].\nANSWER: yes");
  const reference = { type: "message", cite: "[M1]", id: "a" };
  const result = await generateAnswer("Q", "boolean", { model, extractRefs: () => [reference], valueToFloat: Number });
  expect(result).toMatchObject({ value: 1, answer: "Yes", references: [reference] });
});

test("an answer type of the user's own is prompted for, retried and given an extractor", async () => {
  const colour = {
    prompt: "Name a colour.",
    format: "One word.",
    resultForAnswer({ completion }, extractReferences) {
      if (completion.includes(" ")) throw new UnparsedAnswerError("it has several words");
      return { value: completion, references: extractReferences(completion) };
    },
  };
  const { model, requests } = judge("dark red", "red");
  expect((await generateAnswer(scannerPrompt("TEXT", "Which?", colour), colour, { model })).value).toBe("red");
  expect(requests[1].prompt).toMatch(/TEXT.*Name a colour.*Which\?.*One word.*it has several words/s);
});

test.each([{ retryRefusals: -1 }, { retryRefusals: "" }, { retry_refusals: 1 }])("%j is refused", async (options) => {
  await expect(generateAnswer("Q", "boolean", { ...options, model: judge("").model })).rejects.toThrow(InputError);
});
