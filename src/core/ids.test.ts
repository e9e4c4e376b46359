import { expect, test } from "vitest";
import { withEventIds, withMessageIds } from "./ids.js";

test("like messages get ids of their own, the same each time, and a given id stays", () => {
  const said = { role: "user", content: "Go on." };
  const idsOf = () => withMessageIds([said, said, { ...said, id: "own" }]).map(({ id }) => id);
  expect([new Set(idsOf()).size, idsOf()[2]]).toEqual([3, "own"]);
  expect(idsOf()).toEqual(idsOf());
});

test("an event's id does not depend on which other types are loaded", () => {
  const [tool, info] = ["tool", "info"].map((event) => ({ event, timestamp: "2025-01-01" }));
  expect(withEventIds([info, tool, tool]).slice(1)).toEqual(withEventIds([tool, tool]));
});
