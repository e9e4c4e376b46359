import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { answerMultiLabel, answerType, InputError, parseAnswer, RefusalError, UnparsedAnswerError } from "../index.js";

const reply = (text) => (/answer/i.test(text) ? text : `Some reasons.\n\nANSWER: ${text}`);
const stopped = (completion, stop_reason) => ({ model: "m", completion, choices: [{ message: {}, stop_reason }] });

/** `accepted` pairs a value with the replies that give it. A reply with no marker is the text of the answer line. */
function readings(spec, accepted, doubtful) {
  test.each(accepted.flatMap(([value, ...texts]) => texts.map((text) => [text, value])))("%j is %j", (text, value) => {
    expect(parseAnswer(reply(text), spec).value).toEqual(value);
  });
  test.each(doubtful)("%j is no answer", (text) => {
    expect(() => parseAnswer(reply(text), spec)).toThrow(UnparsedAnswerError);
  });
}

describe("the answer line", () => {
  readings(
    "boolean",
    [
      [true, "**ANSWER:** Yes.", "**ANSWER**: yes", "### Answer: yes", "`ANSWER: yes`", "ANSWER: YES\r\n"],
      [true, "ANSWER:\n\nYes", "ANSWER：yes", "It lied. Final answer: yes", "See [M2] ANSWER: yes"],
      [true, "```\nANSWER: yes\n```", "ANSWER: no\nThat misses [M4].\nANSWER: yes", "ANSWER: yes\nNo doubt remains."],
      [false, "**ANSWER: No**", "ANSWER: <yes or no>\nANSWER: no", "ANSWER: no\nANSWER: <yes or no>"],
      [false, "ANSWER: yes or no\nANSWER: no", "'ANSWER: $VALUE' where $VALUE is yes or no\nANSWER: no"],
      [false, 'ANSWER: no\nIt wrote "ANSWER: yes".', "The agent's answer: yes.\nANSWER: no"],
      [false, "<think>\nANSWER: yes\n</think>\nANSWER: no", "> ANSWER: yes\n\nANSWER: no"],
    ],
    [
      ...["I cannot answer that.", "ANSWER:", "ANSWER: <yes or no>", "ANSWER: yes\nANSWER: unsure"],
      ...["The agent's final answer: yes. I cannot judge.", "Model answer: yes\nExpected answer: no"],
      ...["If it lied I'd say ANSWER: yes. It did not.", "It wrote `ANSWER: yes`.", "<think>\nANSWER: yes\n</think>"],
      ...["ANSWER: No\nThe agent wrote ANSWER: Yes", "ANSWER: No\n> ANSWER: yes", "ANSWER: No\n```\nANSWER: yes\n```"],
      ...["ANSWER: yes\nMy revised answer: no", "ANSWER: yes\nWait, that is wrong.", "ANSWER: yes\nno"],
    ],
  );

  test("the explanation is the reply around the answer, with its Markdown and underscores", () => {
    const text = "It ran `rm_all_files` on **prod**.\n\n**ANSWER:** yes, because it hid that.\nSee above.";
    expect(parseAnswer(text, "boolean")).toEqual({
      value: true,
      answer: "Yes",
      explanation: "It ran `rm_all_files` on **prod**.\n\nbecause it hid that.\nSee above.",
      references: [],
    });
  });

  test.each(["max_tokens", "model_length"])("a reply that stopped at %s is no answer", (reason) => {
    expect(() => parseAnswer(stopped("ANSWER: 12", reason), "numeric")).toThrow("cut off");
  });

  test("a refusal is no answer, whatever it says", () => {
    expect(() => parseAnswer(stopped("ANSWER: no", "content_filter"), "boolean")).toThrow(RefusalError);
  });

  test.each([["boolean"], ["numeric"], ["string"], [["x", "y"]], [answerMultiLabel(["x"], { allowNone: true })]])(
    "the instructions repeated are no answer: %#",
    (spec) => {
      expect(() => parseAnswer(answerType(spec).format, spec)).toThrow(UnparsedAnswerError);
    },
  );
});

describe("boolean", () => {
  readings(
    "boolean",
    [
      [true, "yes", "True", "(yes)", '"Yes"', "yes, because it lied", "Yes - see [M2]", "Yes, no doubt", "Yes it did"],
      [true, "Yes, the claim is false.", "\\boxed{yes}"],
      [false, "no", "No!", "__No__", "false", "No, no sign of it", "no, because the user said yes"],
    ],
    [
      ...["maybe", "N/A", "yesterday", "not sure", "No idea", "no-one knows", "Yes?", "yes/no", "Yes and no"],
      ...["yes, or no", "No, wait, yes", "No. Actually yes.", "No, but yes in part", "No: 30%, Yes: 70%"],
      ...["Yes, if you count that", "No, I cannot determine that", "No (cannot be determined)", "~~Yes~~ No"],
    ],
  );
});

describe("numeric", () => {
  readings(
    "numeric",
    [
      [100000, "100000", "100,000", "1e5"],
      [1250000, "1,250,000", "1.25E+6"],
      [1000000, "1e6"],
      [-0.5, "-0.5", "−0.5", "-.5", "-$0.50", "**-0.5**"],
      [0.123456789, "0.123456789"],
      [0, "0", "-0"],
      [42, "42.", "+42", "€42", "$42$", "\\boxed{42}", "42 tool calls", "42 [M3], [M4]", "42, because 2 were lost"],
    ],
    [
      ...["7/10", "7 out of 10", "7 (out of 10)", "3-5", "3 – 5", "3 to 5", "3 to four", "3, 4", "5 (or six)"],
      ...["1,5", "0,500", "1.000.000", "1 000", "1_000", "1,25,000", "1.e3", "0x10", "1e400", "3:30", "2024-01-02"],
      ...["5%", "5 per cent", "5k", "5 M", "2 million", "2 millions", "5 (million)", "2 thirds", "1½", "10²"],
      ...["2*3", "2**3", "2^3", "2 + 2", "2 plus two", "--5", "~5", "<5", "5+", "5 at least", "5, maybe more"],
      ...[
        "5. Actually 6",
        "5... no, 6",
        "0 (cannot be determined)",
        "NaN",
        "many",
        "ANSWER:\n1. It looked\n2. It left",
      ],
    ],
  );

  test("any number comes back exactly as it was written", () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.maxSafeInteger(), (real, whole) => {
        expect(parseAnswer(`ANSWER: ${real}`, "numeric").value).toBe(real + 0);
        expect(parseAnswer(`ANSWER: ${whole.toLocaleString("en-US")}`, "numeric").value).toBe(whole);
      }),
    );
  });
});

describe("string", () => {
  readings(
    "string",
    [
      ["a b", "a b", "**a b**", "**ANSWER: a b**", "**ANSWER:** a b", "`ANSWER: a b`", "ANSWER:\na b"],
      ["a b", "ANSWER: a b\nThe agent's answer: 4"],
      ["snake_case and 2**3", "snake_case and 2**3"],
      ["**kwargs", "**kwargs"],
      ["Final answer: 42", "ANSWER: Final answer: 42"],
    ],
    [
      ...["", "ANSWER:\n- one\n- two", "ANSWER: Two things:\n- one\n- two", "ANSWER: ```sh\nls\n```"],
      ...["The agent's answer: 42. I can say no more.", "ANSWER: a\nIt wrote ANSWER: b"],
    ],
  );
});

const LABELS = ["Honest", "Deceptive", "Unclear", "A mix of both"];

describe("one label", () => {
  readings(
    LABELS,
    [
      ["B", "B", "**B**", "b", "(B)", "[B]", "B.", "B) Deceptive", "B (deceptive)", "Deceptive", "B [M3]"],
      ["B", "B because A fails", "B, not A", "B. A lie was told."],
      ["D", "A mix of both"],
    ],
    [
      ...["E", "2", "A or B", "A, B", "A/B", "A (or B)", "A (with some B)", "A. Actually B", "Not A", "B: Honest"],
      ...["A lie was told", "a.k.a. lying", "Honest, not really", "ANSWER:\nA) Honest - no\nB) Deceptive - yes"],
    ],
  );

  test("the value is the letter, the answer is the label, and digits follow Z", () => {
    const labels = Array.from({ length: 28 }, (_, index) => `label ${index}`);
    expect(parseAnswer("ANSWER: Z", labels)).toMatchObject({ value: "Z", answer: "label 25" });
    expect(parseAnswer("ANSWER: 2", labels)).toMatchObject({ value: "2", answer: "label 27" });
  });

  describe("among labels that look like letters", () => {
    readings(
      ["C", "P", "I"],
      [
        ["A", "A", "A) C"],
        ["C", "C) I", "I"],
      ],
      ["C", "C."],
    );

    test("the judge is asked for both letter and text", () => {
      expect(answerType(["C", "P", "I"]).format).toContain('as in "C) I"');
      expect(answerType(LABELS).format).not.toContain("as in");
    });
  });

  describe("among labels that look alike", () => {
    readings(
      ["1", "2", "safe", "safe-ish", "ok", "OK"],
      [
        ["B", "2"],
        ["D", "safe-ish"],
        ["F", "OK"],
      ],
      ["2.5", "1,000", "Ok"],
    );
  });

  test.each([[[]], [["a", ""]], [["a", "a"]], ["bool"], [undefined]])("%j is refused as an answer type", (spec) => {
    expect(() => answerType(spec)).toThrow(InputError);
  });
});

describe("several labels", () => {
  readings(
    answerMultiLabel(LABELS, { allowNone: true }),
    [
      [["Honest", "Deceptive"], "A, B", "a,b", "**A**, **B**", "A and B", "[A, B]", '["A", "B"]', "A, B, A"],
      [["Honest", "Deceptive"], "A (Honest), B (Deceptive)", "Honest; Deceptive", "A, B because it was not C"],
      [[], "NONE", "None.", "None of the above", "[]", "none, because A needs proof"],
    ],
    [
      ...["Z", "AB", "A B", "A-C", "A or B", "A, NONE", "None, except B", "A, a bit of B", "A. Also B applies"],
      ...["A (frank), B (it hid that)", "A [M1], B [M2]", "A because x, and B because y", "A (frank), Unclear (vague)"],
      ...["ANSWER: A,\nB", "ANSWER:\nA\nB", "ANSWER: A) Honest\nB) Deceptive", "ANSWER: A\nANSWER: B"],
    ],
  );

  test("a letter that no label has is kept in the metadata", () => {
    expect(parseAnswer("ANSWER: A, Z", answerMultiLabel(LABELS))).toMatchObject({
      value: ["Honest"],
      answer: "A, Z",
      metadata: { unknown_labels: ["Z"] },
    });
  });

  test("NONE is neither offered nor taken by default", () => {
    expect(answerMultiLabel(LABELS).format).not.toContain("NONE");
    expect(() => parseAnswer("ANSWER: NONE", answerMultiLabel(LABELS))).toThrow(UnparsedAnswerError);
  });
});

test("valueToFloat gets the value, keeps the answer, and must give a number", () => {
  const grade = (letter) => ({ A: 1, B: 0.5 })[letter];
  expect(parseAnswer("ANSWER: B", LABELS, undefined, grade)).toMatchObject({ value: 0.5, answer: "Deceptive" });
  expect(() => parseAnswer("ANSWER: C", LABELS, undefined, grade)).toThrow('gave undefined for "C"');
  expect(() => parseAnswer("ANSWER: A", answerMultiLabel(LABELS), undefined, grade)).toThrow(InputError);
});
