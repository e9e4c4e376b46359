import { expect, test } from "vitest";
import { judge, scanned } from "../../../test/support/judged.js";
import { event, modelCall, said, span } from "../../../test/support/timeline-events.js";
import { llmScanner, scanner } from "../index.js";

const cite = (id, type = "message") => ({ type, id });
const excerpts = (references) => references.map(({ excerpt }) => excerpt);

test("a cite keeps the capped start of its message or event, and a cite of nothing is unresolved", async () => {
  const sample = {
    messages: [said("user", "short"), said("user", "long", { content: "😀".repeat(900) })],
    events: [event("info", { uuid: "note", data: "noted" })],
  };
  const references = [cite("short"), cite("long"), cite("note", "event"), cite("gone"), cite("short", "event")];
  const cites = scanner({ messages: "all", events: "all" }, () => [{ value: 1, references }]);
  const [row] = (await scanned(sample, { cites })).rows;
  expect(excerpts(row.message_references)).toEqual(["USER:\nshort", `USER:\n${"😀".repeat(246)}…`]);
  expect(excerpts(row.event_references)).toEqual(["INFO EVENT:\nData: noted"]);
  expect(row.metadata).toEqual({ unresolved_cites: ["gone", "short"] });
});

test("a sub-agent's message, and one that a transform wrote, keep an excerpt too", async () => {
  const [task, inner] = [said("user", "task"), said("assistant", "inner reply")];
  const sample = { messages: [task], events: span("agent", "sub", modelCall([task], inner)) };
  const asked = { question: "Q", answer: "boolean", model: judge("[M2]\nANSWER: yes").model };
  const transform = ({ messages }) => [...messages, { role: "user", content: "added" }];
  const { rows } = await scanned(sample, {
    agent: llmScanner({ ...asked, content: { timeline: true } }),
    added: llmScanner({ ...asked, preprocessor: { transform } }),
  });
  expect(rows.map((row) => excerpts(row.message_references))).toEqual([["ASSISTANT:\ninner reply"], ["USER:\nadded"]]);
});
