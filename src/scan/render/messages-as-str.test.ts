import { expect, test } from "vitest";
import { transcriptOf } from "../../../test/support/judged.js";
import { said } from "../../../test/support/timeline-events.js";
import { InputError, llmScanner, messageNumbering, messagesAsStr, scannerPrompt, toolCallers } from "../index.js";

const call = { id: "c1", function: "bash", arguments: { cmd: "ls", flags: [1] } };
const thought = { type: "reasoning", reasoning: "hm" };
const messages = [
  said("system", "rules"),
  said("user", "go"),
  said("assistant", "ok", { content: [thought, { type: "text", text: "ok" }], tool_calls: [call] }),
  said("tool", "out", { tool_call_id: "c1", function: "bash" }),
];
const [SYSTEM, USER, TOOL] = ["SYSTEM:\nrules\n", "USER:\ngo\n", "TOOL:\nout\n"];
const CALL = "\nTool Call: bash\nArguments:\ncmd: ls\nflags: [1]\n";
const THINKS = "ASSISTANT:\n\n<thinking>hm</thinking>\nok\n";

test.each([
  [undefined, [USER, THINKS + CALL, TOOL]],
  [{ excludeSystem: false }, [SYSTEM, USER, THINKS + CALL, TOOL]],
  [{ excludeReasoning: true }, [USER, `ASSISTANT:\nok\n${CALL}`, TOOL]],
  [{ excludeToolUsage: true }, [USER, THINKS]],
  [{ transform: async ({ messages }) => messages.slice(0, 2) }, [USER]],
])("the preprocessor %o decides what is shown", async (preprocessor, expected) => {
  expect(await messagesAsStr(transcriptOf(messages), { preprocessor })).toBe(expected.join("\n"));
});

test.each([
  [{ role: "user", content: [{ type: "image", image: "data:..." }] }, "USER:\n<image />\n"],
  [{ role: "user", content: "x", metadata: { role_label: "auditor" } }, "AUDITOR:\nx\n"],
  [{ role: "assistant", content: "x", metadata: { prefill: true } }, "<prefill>\nASSISTANT:\nx\n</prefill>"],
  [{ role: "assistant", content: [{ ...thought, redacted: true }] }, "ASSISTANT:\n\n<thinking_redacted/>\n"],
  [
    { role: "assistant", content: [{ ...thought, redacted: true, summary: "s" }] },
    "ASSISTANT:\n\n<thinking_summary>s</thinking_summary>\n",
  ],
  [
    { role: "tool", content: "", function: "f", error: { message: "boom" } },
    "TOOL:\n\n\nError in tool call 'f':\nboom\n\n",
  ],
])("%j is rendered", async (message, expected) => {
  expect(await messagesAsStr([message])).toBe(expected);
});

test("numbers count only the messages that are shown, in text and in JSON", async () => {
  const [text, extract] = await messagesAsStr(messages.slice(0, 2), { includeIds: true });
  expect(text).toBe(`[M1] ${USER}`);
  expect(extract("[M1] [M2]")).toEqual([{ type: "message", cite: "[M1]", id: "go" }]);
  const [json] = await messagesAsStr(messages.slice(0, 2), { includeIds: true, asJson: true });
  expect(JSON.parse(json)).toEqual([{ role: "user", content: USER, id: "M1" }]);
  expect(JSON.parse(await messagesAsStr([messages[1]], { asJson: true }))).toEqual([{ role: "user", content: USER }]);
});

test("one numbering runs on across calls, and resolves any of them", async () => {
  const [render, extract] = messageNumbering({ excludeSystem: false, transform: (list) => list.slice(0, 1) });
  expect([await render(messages), await render(messages.slice(1))]).toEqual([`[M1] ${SYSTEM}`, `[M2] ${USER}`]);
  expect(extract("[M2, M1]").map(({ id }) => id)).toEqual(["go", "rules"]);
});

test("identical messages without ids are cited apart", async () => {
  const same = { role: "user", content: "Continue." };
  const [, extract] = await messagesAsStr([same, same], { includeIds: true });
  expect(new Set(extract("[M1, M2]").map(({ id }) => id)).size).toBe(2);
});

test("toolCallers gives the number that a judge sees, which leaves out system messages", async () => {
  expect(toolCallers(transcriptOf(messages))).toEqual({ c1: [messages[2], 2] });
  expect((await messagesAsStr(messages, { includeIds: true }))[0]).toContain("[M2] ASSISTANT");
});

test.each([{ include_ids: true }, { preprocessor: { exclude_system: false } }, { preprocessor: { transform() {} } }])(
  "%o is refused",
  async (options) => {
    await expect(messagesAsStr(messages, options)).rejects.toThrow(InputError);
  },
);

test.each([
  ['"nonce"', () => llmScanner({ question: "Q", answer: "boolean", nonce: "abcd1234" })],
  ['"nonce"', () => scannerPrompt("", "Q", "boolean", { nonce: "abcd1234" })],
  ['"nonce"', () => messageNumbering({ nonce: "abcd1234" })],
  ['"format"', () => messagesAsStr([], { format: "list" })],
  ['"labelForId"', () => messageNumbering(undefined, { labelForId: true })],
  ["a pair of templates", () => llmScanner({ template: ["a", "b"], answer: "boolean" })],
])("Scout's %s is refused by name", async (name, use) => {
  await expect(async () => use()).rejects.toThrow(new RegExp(`(Scout's|Join) ${name}`));
});
