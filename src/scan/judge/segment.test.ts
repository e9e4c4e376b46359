import fc from "fast-check";
import { expect, test } from "vitest";
import { countBytes, loadTokenCounter } from "../../models/tokens.js";
import { SMALLEST_BUDGET, segment, segmentText } from "./segment.js";

const itemsOf = (texts) => texts.map((text, index) => ({ label: `M${index + 1}`, speaker: "user", text }));
const runs = fc.array(fc.tuple(fc.constantFrom("word ", "\n", "x", "😀", "漢", "<|endoftext|>", "𒀀1"), fc.nat(80)));
const text = runs.map((parts) => `USER:\n${parts.map(([part, times]) => part.repeat(times)).join("")}\n`);

test.each([
  ["bytes", async () => countBytes],
  ["tokens", loadTokenCounter],
])("counted in %s, no text is lost, repeated or broken, and no segment is over budget", async (_, load) => {
  const count = await load();
  fc.assert(
    fc.property(fc.array(text, { maxLength: 6 }), fc.integer({ min: SMALLEST_BUDGET, max: 600 }), (texts, budget) => {
      const segments = segment(itemsOf(texts), budget, count);
      for (const each of segments) expect(count(segmentText(each))).toBeLessThanOrEqual(budget);
      expect(segments.every((each) => each.length > 0 && segmentText(each).isWellFormed())).toBe(true);
      const rejoined = [];
      for (const { label, text } of segments.flat()) {
        if (rejoined.at(-1)?.label === label) rejoined.at(-1).text += text.replace(/^\(continued\) /, "");
        else rejoined.push({ label, speaker: "user", text });
      }
      expect(rejoined).toEqual(itemsOf(texts));
    }),
  );
});

test("whole messages are packed greedily, and only an oversized one is split", () => {
  // A label and a newline add 6 bytes to each.
  const items = itemsOf([44, 44, 45, 45, 150].map((length) => "x".repeat(length)));
  const labels = segment(items, 100, countBytes).map((each) => each.map(({ label }) => label).join(" "));
  expect(labels).toEqual(["M1 M2", "M3", "M4", "M5", "M5"]);
});
