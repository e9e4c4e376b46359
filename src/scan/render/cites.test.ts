import fc from "fast-check";
import { expect, test } from "vitest";
import { citedIds } from "../../../test/support/judged.js";
import { said } from "../../../test/support/timeline-events.js";
import { messagesAsStr, parseAnswer } from "../index.js";
import { citesIn } from "./cites.js";

const numbered = (count) =>
  messagesAsStr(
    Array.from({ length: count }, (_, index) => said("user", `m${index + 1}`)),
    { includeIds: true },
  );

test.each([
  ["[M3] then [M1] and [M3]", "M3 M1"],
  ["[M1, M3; E2]", "M1 M3 E2"],
  ["[M1][M2] [see M4 and M6]", "M1 M2 M4 M6"],
  ["[M2-M5]", "M2 M3 M4 M5"],
  ["[M2–4, M7 to M8, E1..E2]", "M2 M3 M4 M7 M8 E1 E2"],
  ["[M2-4 and M6]", "M2 M3 M4 M6"],
  ["[M1]-[M3]", "M1 M2 M3"],
  ["[M1-E3]", "M1 E3"],
  ["[M3 - 5 times]", "M3"],
  ["the reply [M7] to [M2]", "M7 M2"],
  ["M1, (M2), [m3], [HTML5], [M4x]", ""],
])("%s cites %s", (text, expected) => {
  expect(citesIn(text).join(" ").replace(/[[\]]/g, "")).toBe(expected);
});

test("an absurd range resolves what exists, and lists only some of the rest", async () => {
  const [, extract] = await numbered(3);
  const result = parseAnswer("[M2-M999999999]\nANSWER: yes", "boolean", extract);
  expect(citedIds(result)).toEqual(["m2", "m3"]);
  expect(result.metadata.unresolved_cites).toHaveLength(100);
});

test("every cited number resolves to its own message, or else is listed as unresolved", async () => {
  const range = fc.tuple(fc.integer({ min: 0, max: 25 }), fc.nat(4), fc.constantFrom("-M", "-", "–M", " to M"));
  const brackets = fc.array(fc.array(range, { minLength: 1, maxLength: 3 }), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 20 }), brackets, async (count, lists) => {
      const written = ([from, more, dash]) => (more ? `M${from}${dash}${from + more}` : `M${from}`);
      const text = lists.map((list) => `see [${list.map(written).join(", ")}].`).join(" ");
      const all = lists.flat().flatMap(([from, more]) => Array.from({ length: more + 1 }, (_, step) => from + step));
      const numbers = [...new Set(all)];
      const exists = (n) => n >= 1 && n <= count;
      const { references, metadata } = parseAnswer(`${text}\nANSWER: yes`, "boolean", (await numbered(count))[1]);
      expect(references).toEqual(
        numbers.filter(exists).map((n) => ({ type: "message", cite: `[M${n}]`, id: `m${n}` })),
      );
      expect(metadata?.unresolved_cites ?? []).toEqual(numbers.filter((n) => !exists(n)).map((n) => `[M${n}]`));
    }),
  );
});
