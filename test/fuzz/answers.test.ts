import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  answerMultiLabel,
  answerStructured,
  answerType,
  messagesAsStr,
  parseAnswer,
  RefusalError,
  UnparsedAnswerError,
  z,
} from "../../src/scan/index.js";
import { changed, changesTo, edited, INHERITED, isPolluted, oneOf, runs, soup, unless } from "../support/fuzz.js";
import { said } from "../support/timeline-events.js";

const LABELS = ["red", "dark green", "blue"];
const several = answerMultiLabel(LABELS, { allowNone: true });
const lettersOf = (labels) => labels.map((label) => "ABC"[LABELS.indexOf(label)]).join(", ");

/** Each kind of answer: its values, how one is written, and what a value must be. */
const KINDS = [
  ["boolean", "boolean", fc.boolean(), (value) => (value ? "yes" : "No"), z.boolean()],
  ["numeric", "numeric", fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0), String, z.number()],
  ["string", "string", fc.stringMatching(/^[a-zé]{1,8}( [a-z0-9]{1,8}){0,3}$/), String, z.string().min(1)],
  ["label", LABELS, oneOf("A", "B", "C"), String, z.enum(["A", "B", "C"])],
  ["multi-label", several, fc.shuffledSubarray(LABELS, { minLength: 1 }), lettersOf, z.array(z.enum(LABELS))],
];
const LINES = [
  "ANSWER: %",
  "**ANSWER:** %",
  "**ANSWER: %**",
  "ANSWER: **%**",
  "Answer: %",
  "## ANSWER: %",
  "ANSWER:\n%",
];
const PROSE = ["It ran [M1]. ", "No test passed. ", "yes ", "7 of 10 ", "(B) ", "\n", "\r\n", "* item\n", "é😀 "];
const PIECES = [
  ...[
    "ANSWER:",
    "ANSWER: ",
    "answer: ",
    "\n",
    "\r",
    " ",
    "**",
    "`",
    "```",
    '"',
    "(",
    ")",
    "[",
    "]",
    ",",
    ".",
    "-",
    "$",
  ],
  ...["yes", "no", "A", "B", "Z", "red", "NONE", " or ", " and ", " because ", "1", "e", "999", "\\boxed{", "}"],
  ...["<think>", "</think>", "[M1]", "[M0-M9]", "İ", "\ud800", "\0", ...INHERITED],
];
const output = (completion, stop_reason = "stop", fields = {}) => ({
  ...{ model: "m", completion },
  choices: [{ message: { role: "assistant", content: completion, ...fields }, stop_reason }],
});
const read = (reply, answer, extract) => unless(UnparsedAnswerError, () => parseAnswer(reply, answer, extract));

describe.each(KINDS)("a %s answer", (kind, answer, values, write, shape) => {
  const given = fc
    .tuple(values, soup(PROSE), oneOf(...LINES), oneOf("", "\n", " \r\n\n"))
    .map(([value, reasons, line, end]) => ({ value, reply: `${reasons}\n${line.replace("%", write(value))}${end}` }));
  const replies = given.map(({ reply }) => reply);

  test("is read as it was written, whatever the reasons and the emphasis", () => {
    fc.assert(fc.property(given, ({ value, reply }) => void expect(parseAnswer(reply, answer).value).toEqual(value)));
  });

  test("is never taken from a reply that was cut off or refused, or that has no marker", () => {
    fc.assert(
      fc.property(replies, (reply) => {
        expect(read(output(reply, "max_tokens"), answer)).toBeUndefined();
        expect(() => parseAnswer(output(reply, "content_filter"), answer)).toThrow(RefusalError);
        expect(read(reply.replace(/answer:/i, ""), answer)).toBeUndefined();
        expect(read(`<think>${reply}</think>`, answer)).toBeUndefined();
      }),
    );
  });

  test("in a mangled reply is of its kind or is refused, and its cites resolve", async () => {
    const [, extract] = await messagesAsStr([said("user", "one"), said("assistant", "two")], { includeIds: true });
    const mangled = fc.oneof(
      edited(edited(replies, PIECES), PIECES),
      soup(PIECES).map((text) => `ANSWER: ${text}`),
    );
    const property = fc.property(mangled, (reply) => {
      const result = read(reply, answer, extract);
      if (!result) return;
      shape.parse(result.value);
      for (const { cite, id } of result.references) expect(id).toBe({ "[M1]": "one", "[M2]": "two" }[cite]);
    });
    fc.assert(property, runs(3));
  });

  if (kind === "string") return;
  test("that offers two values is refused", () => {
    const joint = oneOf(" or ", ", or ", " (or ", " or maybe ", "/", "\nOr maybe: ANSWER: ", ". Wait, ");
    fc.assert(
      fc.property(values, values, joint, (one, other, between) => {
        fc.pre(write(one) !== write(other));
        expect(read(`ANSWER: ${write(one)}${between}${write(other)}`, answer)).toBeUndefined();
      }),
    );
  });
});

test("whatever the labels, a choice that is written as the prompt lists it is read as itself", () => {
  const label = soup(["A", "B", "a", "I", "no", "none", "1", " ", "-", "+", "é", "İ", "_", ".", ",", "(x)", "or"], 3);
  const lists = fc.uniqueArray(
    label.filter((text) => text.trim() === text && text),
    { minLength: 1, maxLength: 4 },
  );
  const property = fc.property(lists, fc.nat(), (labels, pick) => {
    const [key, chosen] = ["ABCD"[pick % labels.length], labels[pick % labels.length]];
    expect(answerType(labels).format).toContain(`${key}) ${chosen}`);
    const readings = [key, `${key}) ${chosen}`].flatMap((text) => read(`ANSWER: ${text}`, labels)?.answer ?? []);
    expect(new Set(readings)).toEqual(new Set([chosen]));
  });
  fc.assert(property, {
    ...runs(3),
    examples: [
      [[".A", "A"], 0],
      [["A_", "A"], 0],
    ],
  });
});

describe("a structured answer", () => {
  const fields = z.object({ count: z.number().describe("n"), tags: z.array(z.string()).describe("t") });
  const answer = answerStructured(z.array(fields));
  const whole = { results: [1, 2].map((count) => ({ explanation: "See [M1].", count, tags: ["a", "b"] })) };

  test("fits its schema or is refused, whatever is changed in it", () => {
    fc.assert(
      fc.property(changesTo(whole), (changes) => {
        const args = JSON.parse(JSON.stringify(changed(whole, changes)));
        const result = read(
          output("", "tool_calls", { tool_calls: [{ function: "answer", arguments: args }] }),
          answer,
        );
        if (result) expect(result.value.map(({ value }) => fields.parse(value))).toHaveLength(args.results.length);
        expect(isPolluted()).toBe(false);
      }),
    );
  });

  test("is never read from part of its JSON", () => {
    const text = JSON.stringify(whole);
    expect(read(text, answer).value).toHaveLength(2);
    for (let end = 0; end < text.length; end++) expect(read(text.slice(0, end), answer)).toBeUndefined();
  });
});

test("a list or range of cites names exactly its messages, and the rest are unresolved", async () => {
  const messages = Array.from({ length: 20 }, (_, at) => said("user", `m${at + 1}`));
  const [, extract] = await messagesAsStr(messages, { includeIds: true });
  const forms = ["[M%]", "[M%, M%]", "[M%-M%]", "[M%–%]", "[M%] to [M%]", "[see M% through M%]", "[M%][M%]"];
  const cite = fc.tuple(oneOf(...forms), fc.integer({ min: 1, max: 25 }), fc.integer({ min: 1, max: 4 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(cite, soup([" ", "M3 ", "[x] ", "] ", "[AM3] ", "\n"], 3))), (cites) => {
      const text = cites.map(
        ([[form, from, more], gap]) => `${form.replace("%", from).replace("%", from + more)}; ${gap}`,
      );
      const named = cites.flatMap(([[form, from, more]]) => {
        if (/[-–]|to|through/.test(form)) return Array.from({ length: more + 1 }, (_, step) => from + step);
        return form === "[M%]" ? [from] : [from, from + more];
      });
      const numbers = [...new Set(named)];
      const { references, metadata } = parseAnswer(`${text.join("")}\nANSWER: yes`, "boolean", extract);
      expect(references.map(({ id }) => id)).toEqual(numbers.filter((n) => n <= 20).map((n) => `m${n}`));
      expect(metadata?.unresolved_cites ?? []).toEqual(numbers.filter((n) => n > 20).map((n) => `[M${n}]`));
    }),
  );
});
