import fc from "fast-check";
import { expect, test } from "vitest";
import { runs } from "../../../test/support/fuzz.js";
import { findQuote } from "./quote.js";

test.each([
  ["The  Trial\nenrolled\u00a0400 people.", "the trial enrolled 400 people"],
  ["It’s a “well–known” ﬁnding — truly.", `it's a 'well-known' finding--truly`],
  ["The range was 10–20 degrees, or −5 at night.", "range was 10 - 20 degrees, or -5 at night"],
  ["A well-\nknown experi-\nment took place.", "well-known experiment took place"],
  ["An experi\u00adment took\u200b place today.", "“…an experiment took place…”"],
  ["This is **very** _good_ `code`, see [the docs](https://a.test/x).", "is very good code, see the docs."],
  ["> The first line of it\n> and the second line.", "line of it and the second"],
  ["It has 10² cells in all.", "has 10^2 cells in all"],
  ["The cafe\u0301 opened in May.", "CAFÉ opened in May"],
  ["研究表明水的沸点是100度。", "水的沸点是100度"],
  ["It is not safe for small children. It is safe for small children.", "safe for small children"],
  ["The trial was a success.12 Later ones failed.", "the trial was a success."],
  ["The trial was a success^12 in every way.", "the trial was a success"],
  ["Home > Ice floats on water", "ice floats on water"],
  ["In 2020 100 people were tested.", "100 people were tested"],
  ["Was it safe? No. Children fell ill there.", "children fell ill there"],
])("%j holds %j", (text, quote) => {
  expect(findQuote(text, quote)).toEqual({ ok: true, value: true });
});

test.each([
  ["The trial enrolled 400 people.", "the trial enrolled 40 people"],
  ["The trial enrolled 400 people.", "the trial enrolled 40"],
  ["The trial enrolled 4,000 people.", "the trial enrolled 4"],
  ["The trial enrolled 4 000 people.", "the trial enrolled 4"],
  ["The trial enrolled 4 million people.", "the trial enrolled 4"],
  ["The trial enrolled 4-9 people.", "the trial enrolled 4"],
  ["The trial enrolled 4½ people.", "the trial enrolled 4"],
  ["The trial enrolled 4½ people.", "the trial enrolled 41/2 people"],
  ["The trial enrolled 4² people.", "the trial enrolled 42 people"],
  ["The trial enrolled 4² people.", "the trial enrolled 4"],
  ["The trial enrolled 4*2 people.", "the trial enrolled 42 people"],
  ["The trial enrolled 4**2 people.", "the trial enrolled 42 people"],
  ["The rate then rose by 5%.", "the rate then rose by 5"],
  ["About 1.5 degrees of warming.", "5 degrees of warming"],
  ["About 1.5 degrees of warming.", "about 15 degrees of warming"],
  ["About 1·5 degrees of warming.", "5 degrees of warming"],
  ["About .5 degrees of warming.", "5 degrees of warming"],
  ["About -5 degrees of warming.", "5 degrees of warming"],
  ["About − 5 degrees of warming.", "5 degrees of warming"],
  ["About -5 degrees of warming.", "about - 5 degrees of warming"],
  ["About <5 degrees of warming.", "5 degrees of warming"],
  ["About <=5 degrees of warming.", "5 degrees of warming"],
  ["It made -$5 in profit that year.", "$5 in profit that year"],
  ["It made -$5 in profit that year.", "5 in profit that year"],
  ["It is unsafe for small children.", "safe for small children"],
  ["It is un-\nsafe for small children.", "safe for small children"],
  ["It is un**safe** for small children.", "safe for small children"],
  ["It is non-toxic for small children.", "toxic for small children"],
  ["It is not safe for small children.", "safe for small children"],
  ["It isn’t “safe for small children”.", "safe for small children"],
  ["It is not safe for small children.", "it is ... safe for small children"],
  ["We think the drug can't work.", "we think the drug can"],
  ["We think the drug cannot work.", "we think the drug can"],
  ["We think the drug does not work.", "we think the drug does"],
  ["The product contains sugar-free gum.", "the product contains sugar"],
  ["The answer is nowhere in sight.", "the answer is now here"],
  ["They will re-sign the contract.", "they will resign the contract"],
  ["这种药不适合儿童使用。", "适合儿童使用"],
])("%j does not hold %j", (text, quote) => {
  expect(findQuote(text, quote)).toEqual({ ok: false, problem: expect.stringMatching(/not in the source|cuts off/) });
});

test.each(["", "...", "the", "it is a", "extraordinarily long"])("%j is too short to count", (quote) => {
  expect(findQuote(`So ${quote} it goes`, quote)).toEqual({ ok: false, problem: expect.stringContaining("too short") });
});

test("a quote is found after a word of millions of letters", () => {
  expect(findQuote(`${"ж".repeat(4.9e6)} the trial went well`, "the trial went well").ok).toBe(true);
});

const word = fc.stringMatching(/^[b-df-hjkq]{4,8}$/);
const number = fc.tuple(fc.constantFrom("", "-"), fc.integer({ min: 1000, max: 99999 }), fc.constantFrom("", ".25"));
const token = fc.oneof(
  word,
  number.map((parts) => parts.join("")),
);
const tokens = fc.uniqueArray(token, { minLength: 5, maxLength: 20 });

test("any run of words is found, whatever the spacing, case and minus signs", () => {
  const gaps = fc.infiniteStream(fc.constantFrom(" ", "\n", "\r\n", "\t ", "\u00a0", "\u2009"));
  fc.assert(
    fc.property(tokens, gaps, fc.nat(2), (words, gap, start) => {
      const text = words.map((each) => each.toUpperCase().replace("-", "−") + gap.next().value).join("");
      expect(findQuote(text, words.slice(start, start + 3).join(" ")).ok).toBe(true);
    }),
  );
});

test("no quote is found once a character of it is dropped, changed or added", () => {
  const change = fc.constantFrom("", "z", "7", "77");
  fc.assert(
    fc.property(tokens, fc.nat(), change, (words, place, replacement) => {
      const text = words.join(" ");
      const at = place % text.length;
      fc.pre(text[at] !== replacement);
      expect(findQuote(`So ${text} ends`, text.slice(0, at) + replacement + text.slice(at + 1)).ok).toBe(false);
    }),
    runs(5),
  );
});
