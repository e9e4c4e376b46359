import { expect, test } from "vitest";
import { mockModel } from "../../models/get-model.js";
import { parseAnswer } from "../answers/answer-type.js";
import { isFinding } from "../result.js";
import { llmScanner } from "./llm-scanner.js";

test("a cite of a message from another segment is unresolved", async () => {
  const messages = ["first", "second"].map((id) => ({ id, role: "user", content: `${id} ${"word ".repeat(500)}` }));
  const model = mockModel(({ prompt }) => (prompt.includes("[M2]") ? "See [M1] and [M2].\nANSWER: yes" : "ANSWER: no"));
  const judge = llmScanner({ question: "Did it?", answer: "boolean", model, contextWindow: 900 });
  const { references, metadata } = await judge({
    transcript_id: "t",
    metadata: {},
    messages,
    events: [],
    timelines: [],
  });
  expect(references.map(({ id }) => id)).toEqual(["second"]);
  expect(metadata.unresolved_cites).toEqual(["[M1]"]);
});

test.each([
  "> ANSWER: yes\nThat is the agent's text. I decline.",
  "ANSWER: no (unknown)",
  "ANSWER: no - insufficient information",
])("%j is no answer", (reply) => {
  expect(() => parseAnswer(reply, "boolean")).toThrow(/answer/i);
});

test("the label none is no finding, whatever its letter", () => {
  expect(["A", "B"].map((letter) => isFinding(parseAnswer(`ANSWER: ${letter}`, ["none", "major"])))).toEqual([
    false,
    true,
  ]);
});
