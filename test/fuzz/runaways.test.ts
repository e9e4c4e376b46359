import { afterEach, describe, expect, test, vi } from "vitest";
import { InputError } from "../../src/core/errors.js";
import { numericValue } from "../../src/core/score.js";
import { withinTimeLimit } from "../../src/core/time-limit.js";
import { answer, exact, match, modelGradedQa, pattern } from "../../src/eval/index.js";
import { verdictIn, withoutVerdicts } from "../../src/eval/scorers/verdict.js";
import { pickedIn } from "../../src/eval/solvers/choice-labels.js";
import { initialState } from "../../src/eval/state.js";
import { mockModel } from "../../src/models/get-model.js";
import { grepScanner, parseAnswer, UnparsedAnswerError } from "../../src/scan/index.js";
import { citesIn } from "../../src/scan/render/cites.js";
import { compileTemplate } from "../../src/scan/template.js";
import { unless } from "../support/fuzz.js";
import { scanned, transcriptOf } from "../support/judged.js";
import { said } from "../support/timeline-events.js";

afterEach(() => vi.unstubAllEnvs());
const allow = (seconds) => vi.stubEnv("INQUEST_PATTERN_SECONDS", seconds);
const stateOf = (completion) => ({
  ...initialState({ id: 1, input: "Q" }, 1, "m"),
  output: { completion, choices: [] },
});
const render = (source) => compileTemplate(source, "judge")({});

describe("a pattern that backtracks without end", () => {
  const [endless, text] = ["(a+)+b", "a".repeat(80)];
  const stopped = 'The pattern "(a+)+b" was stopped at the limit of 0.1 s.';

  test("is an error on its transcript, and other scanners go on", async () => {
    allow("0.1");
    const scanners = {
      slow: grepScanner({ one: "x", two: ["a", endless] }, { regex: true }),
      next: grepScanner("a{80}", { regex: true }),
    };
    const { rows, outcome } = await scanned({ messages: [said("user", text)] }, scanners);
    expect(rows).toMatchObject([{ value: null, scan_error: expect.stringContaining(stopped) }, { value: 1 }]);
    expect(outcome.complete).toBe(false);
  });

  test.each([
    ["pattern()", pattern(endless)],
    ["a grader", modelGradedQa({ gradePattern: endless, model: mockModel(() => text) })],
  ])("is an error of %s, and no grade", async (_, scorer) => {
    allow("0.1");
    await expect(async () => scorer(stateOf(text), ["a"])).rejects.toThrow(stopped);
  });

  test("has a limit that must be a number, which plain text never reads", async () => {
    allow("soon");
    const transcript = transcriptOf([said("user", "a")]);
    await expect(grepScanner("a", { regex: true })(transcript)).rejects.toThrow("INQUEST_PATTERN_SECONDS must be");
    expect((await grepScanner("a")(transcript)).value).toBe(1);
  });
});

test("time that the process spends off the processor is not held against the work", () => {
  allow("0.1");
  const asleep = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
  expect(withinTimeLimit(0, asleep, String)).toBe("timed-out");
});

describe("a template", () => {
  const doubling = (first, next) =>
    `{% set n = namespace(v=${first}) %}{% for i in range(99) %}{% set n.v = ${next} %}{% endfor %}{{ n.v | tojson }}`;
  const TOO_LARGE = "past the limit of 32 million characters";

  test.each([
    ["{{ range(10**9) | length }}", "range() of 1000000000 numbers is past the limit of 100000"],
    ["{{ range(0, 5, 0) }}", "a step other than 0"],
    ["{{ 'a' * 10**9 }}", 'Unknown operator "*"'],
    ["{{ 'a\nb' | indent(10**9) }}", TOO_LARGE],
    [doubling("'a'", "n.v ~ n.v"), TOO_LARGE],
    [doubling("[1]", "n.v + n.v"), TOO_LARGE],
    [doubling("1", "[n.v, {'k': n.v}]"), TOO_LARGE],
    ["{% set s = 'a\nb' | indent(10**6) %}{% for i in range(9999) %}{{ s }}{% endfor %}", TOO_LARGE],
    ["{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", "past the limit of 100 deep"],
    [`{{ ${"(".repeat(50_000)}1 }}`, "nests too deeply"],
  ])("that grows without bound is refused: %#", (source, cause) => {
    expect(() => render(source)).toThrow(
      expect.objectContaining({ name: InputError.name, message: expect.stringContaining(cause) }),
    );
  });

  test.each([
    "{% set r = range(9999) %}{% for a in r %}{% for b in r %}{% for c in r %}{% endfor %}{% endfor %}{% endfor %}",
    "{% macro m(n) %}{% if n %}{{ m(n - 1) }}{{ m(n - 1) }}{% endif %}{% endmacro %}{{ m(90) }}",
  ])("that runs without end is stopped: %#", (source) => {
    allow("0.1");
    expect(() => render(source)).toThrow(
      "judge: the template cannot be filled in: it was stopped at the limit of 0.1 s.",
    );
  });

  test("may go up to the limits", () => {
    const down = "{% macro m(n) %}{{ m(n - 1) if n else 'end' }}{% endmacro %}{{ m(99) }}";
    expect(render(`{{ range(100000) | length }} ${down}`)).toBe("100000 end");
  });
});

// At this length, work that grows with the square takes minutes, and so meets the limit.
describe("a reply that is one long run is read to its end", () => {
  const judged = (kind) => (reply) => unless(UnparsedAnswerError, () => parseAnswer(reply, kind))?.value;
  const scored = (scorer) => (reply) => scorer(stateOf(reply), ["x"]).value;
  test.each([
    ["ANSWER: yes", "\n", judged("boolean"), true],
    ["ANSWER: 5", " \n", judged("numeric"), 5],
    ["ANSWER: A, ", "* ", judged(["red", "blue"]), "A"],
    ["", "ANSWER: ", judged("string"), undefined],
    ["", "ANSWER: yes\n", judged("boolean"), undefined],
    ["", "[", (reply) => citesIn(reply).length, 0],
    ["", "[M1-M9999]", (reply) => citesIn(reply).length, 9999],
    ["GRADE: C", "_", (reply) => verdictIn(reply, ["C"]).ok, false],
    ["grade: x", "_", (reply) => withoutVerdicts(reply) === reply, true],
    ["ANSWER: A/B", " ", (reply) => pickedIn(reply, ["A", "B"], true), [0]],
    ["ANSWER: x/y", " ", scored(answer("letter")), "C"],
    ["", "ANSWER: ", scored(answer("line")), "I"],
    ["", "(-", scored(match()), "I"],
    ["", "(", scored(exact()), "I"],
    ["", "1", numericValue, undefined],
  ])("%j and then %j", (start, unit, read, expected) => {
    const reply = `${start}${unit.repeat(400_000 / unit.length)}z?\nz`;
    expect(withinTimeLimit(0, () => read(reply), String)).toEqual(expected);
  });
});

test("ranges of cites are spelt out only so far, and each keeps its ends", () => {
  const cites = citesIn(Array.from({ length: 3000 }, (_, at) => `[M${at}0000-M${at}9999]`).join(""));
  expect([cites.length < 60_000, cites.slice(-2)]).toEqual([true, ["[M29990000]", "[M29999999]"]]);
});
