import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/core/errors.js";
import { compileRegex } from "../../src/eval/scorers/python-regex.js";
import { grepScanner } from "../../src/scan/index.js";
import { edited, oneOf, runs, soup, unless } from "../support/fuzz.js";
import { transcriptOf } from "../support/judged.js";
import { said } from "../support/timeline-events.js";

const grep = (pattern, text, options) => grepScanner(pattern, options)(transcriptOf([said("user", text, { id: "m" })]));

const member = oneOf("a", "b-d", "_", "~", ".", "\\w", "\\W", "\\d", "\\s", "\\S", "\\-", "\\]", "\\\\", "\\w-");
const classes = fc
  .tuple(oneOf("[", "[^"), fc.array(member, { minLength: 1, maxLength: 3 }))
  .map(([open, members]) => `${open}${members.join("")}]`);
const { pattern: patterns } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 2 },
    oneOf("a", "B", "-", ".", "\\w", "\\W", "\\d", "\\.", '\\"', "\\["),
    classes,
    tie("pattern").map((inner) => `(${inner})`),
  ),
  piece: fc.oneof(
    fc.tuple(tie("atom"), oneOf("", "", "+", "?", "*?", "{1,2}")).map((parts) => parts.join("")),
    oneOf("\\b", "\\B", "|", "^"),
  ),
  pattern: fc.array(tie("piece"), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join("")),
}));
const ascii = soup([...'aAbc1_ -.~|]\\"['], 8);

test("on ASCII text, a widened pattern matches what JavaScript's own does", async () => {
  const property = fc.asyncProperty(patterns, ascii, async (source, text) => {
    const found = [...text.matchAll(new RegExp(source, "g"))].map(([hit]) => hit);
    expect((await grep(source, text, { regex: true, ignoreCase: false })).value).toBe(found.filter(Boolean).length);
    expect(compileRegex("pattern()", source, false).exec(text)?.[0]).toBe(found[0]);
  });
  await fc.assert(property, runs(0.5));
});

test("a mangled pattern compiles or is an InputError", () => {
  const property = fc.property(edited(patterns, [..."[](){}\\?*^-", "(?P<", "(?i)", "\\p{", "\ud800"]), (source) => {
    expect(unless(InputError, () => compileRegex("pattern()", source, false)) ?? /refused/).toBeInstanceOf(RegExp);
    expect(unless(InputError, () => grepScanner(source, { regex: true })) ?? grep).toBeTypeOf("function");
  });
  fc.assert(property, runs(0.5));
});

test("plain text is counted wherever it stands, and the excerpt shows its first match with no character broken", async () => {
  const needles = soup([..."\\^$.*+?()[]{}|/-", "é", "x"], 4).map((text) => `x${text}`);
  const filler = fc.tuple(oneOf("a", "😀", "b \n"), fc.nat(600)).map(([piece, count]) => piece.repeat(count));
  await fc.assert(
    fc.asyncProperty(needles, fc.array(filler, { minLength: 2, maxLength: 4 }), async (needle, gaps) => {
      const text = gaps.join(`${needle};`);
      const {
        value,
        references: [{ excerpt }],
      } = await grep(needle, text);
      expect(value).toBe(gaps.length - 1);
      expect(excerpt).toContain(`${gaps[0].slice(-20)}${needle};`);
      expect([excerpt.startsWith("USER:\n"), excerpt.length <= 500, excerpt.isWellFormed()]).toEqual([
        true,
        true,
        true,
      ]);
    }),
  );
});
