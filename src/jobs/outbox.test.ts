import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { Outbox } from "./outbox.js";

test("messages leave in order: when the box is full, with an urgent one, and else at the end of the turn", async () => {
  const posts = [];
  const outbox = new Outbox((batch) => posts.push(batch.join("")), 3);
  for (const message of "abcd") outbox.add(message);
  outbox.sendNow("!");
  outbox.add("e");
  expect(posts).toEqual(["abc", "d!"]);
  await setImmediate();
  expect(posts).toEqual(["abc", "d!", "e"]);
});
