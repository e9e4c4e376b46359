import fc from "fast-check";
import { expect, test } from "vitest";
import { answer, exact, f1, includes, match } from "../../src/eval/index.js";
import { numberOf } from "../../src/eval/scorers/numbers.js";
import { verdictIn, withoutVerdicts } from "../../src/eval/scorers/verdict.js";
import { pickedIn } from "../../src/eval/solvers/choice-labels.js";
import { edited, INHERITED, oneOf, runs, soup } from "../support/fuzz.js";

const PIECES = [
  ...["GRADE", "grade", "ANSWER", ":", ": ", "=", "# ", "\n", " ", "**", "_", "`", "(", ")", "$", ",", ".", "/", "-"],
  ...[
    "C",
    "I",
    "A",
    "B",
    "correct",
    " and ",
    "1",
    "0",
    "e9",
    "½",
    "²",
    "⁻",
    "万",
    "点",
    "٣",
    "\u200b",
    "\ud800",
    ...INHERITED,
  ],
];
const noise = soup(PIECES, 8);
const gradeLine = (grades) =>
  fc
    .tuple(oneOf("GRADE: %", "**GRADE:** %", "Grade: **%**", "GRADE: (%)", "## Grade\n%"), grades)
    .map(([form, grade]) => form.replace("%", grade));

test("a grader's last line is its grade, whatever came before", () => {
  const graded = oneOf("C", "I").chain((grade) => fc.tuple(fc.constant(grade), gradeLine(fc.constant(grade))));
  fc.assert(
    fc.property(noise, graded, (before, [value, line]) => {
      expect(verdictIn(`${before}.\n${line}`, ["C", "I"])).toEqual({ ok: true, value });
    }),
  );
});

test("a grader that only quotes a submission gives no grade", () => {
  const submissions = fc.oneof(
    noise,
    edited(gradeLine(oneOf("C", "correct")), PIECES),
    fc.tuple(noise, gradeLine(oneOf("C"))).map((parts) => parts.join("")),
  );
  fc.assert(
    fc.property(submissions, (text) => !verdictIn(withoutVerdicts(text), ["C", "P", "I"]).ok),
    runs(3),
  );
});

test("the choices on a reply's last line are those picked, and a mangled reply picks only what was offered", () => {
  const labels = ["A", "B", "C"];
  fc.assert(
    fc.property(noise, fc.subarray([0, 1, 2], { minLength: 1 }), oneOf(",", ", ", " and "), (before, picks, joint) => {
      const line = `ANSWER: ${picks.map((at) => labels[at]).join(joint)}`;
      expect(pickedIn(`${before}.\n${line}`, labels, true)).toEqual(picks);
      expect(pickedIn(line, labels, false)).toEqual(picks.length === 1 ? picks : []);
      expect([[], [0], [1], [2]]).toContainEqual(pickedIn(`ANSWER: ${before}`, labels, false));
    }),
  );
});

test("a number is read back from any locale's digits, and nothing else gives one that is not finite", () => {
  fc.assert(
    fc.property(fc.integer(), oneOf("latn", "arab", "deva", "fullwide", "thai"), noise, (number, digits, text) => {
      const written = Math.abs(number).toLocaleString(`en-u-nu-${digits}`);
      expect(numberOf(`${number < 0 ? "−" : ""}${written}`)).toBe(number);
      expect(numberOf(text) ?? 0).toSatisfy(Number.isFinite);
    }),
  );
});

test("every scorer grades any reply, and one that compares whole texts finds a target in itself", () => {
  const whole = [match(), match("exact"), includes(), exact(), f1()];
  const grade = (scorer, completion, target) => scorer({ output: { completion } }, [target]).value;
  fc.assert(
    fc.property(noise, noise, (reply, rest) => {
      const target = `x${rest}`;
      for (const scorer of [...whole, match({ numeric: true }), answer("letter"), answer("word"), answer("line")]) {
        expect(String(grade(scorer, reply, rest.trim() || target))).toMatch(/^([CI01]|0\.\d+)$/);
      }
      for (const scorer of whole) expect(["C", 1]).toContain(grade(scorer, target, target));
    }),
  );
});
