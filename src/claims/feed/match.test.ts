import { expect, test } from "vitest";
import { bestPassages } from "./match.js";

const FILLER = "Nothing here has to do with anything else. ".repeat(100);

test.each([
  ["Water boils at 100 degrees", `${FILLER}Boiling water reached 93 degrees there. ${FILLER}`, "93 degrees"],
  ["水在一百度沸腾", `${"无关".repeat(900)}高原上水在九十度就沸腾。`, "九十度"],
  ["Water boils at 100 degrees", "The water is deep.", undefined],
  ["Water boils quickly uphill", `Water. ${FILLER} It boils.`, undefined],
  ["It is so", "It is so", undefined],
])("the passage for %j", (claim, text, expected) => {
  expect(bestPassages(text, [claim])[0]?.passage).toEqual(expected && expect.stringContaining(expected));
});
