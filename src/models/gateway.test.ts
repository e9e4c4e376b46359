import { readdirSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { folder } from "../../test/support/folders.js";
import { ModelError } from "./backend.js";
import { ReplyCache } from "./cache.js";
import { mockModel } from "./get-model.js";
import { MemoryLedger } from "./memory-ledger.js";
import { Model } from "./model.js";
import { CallTally, tallied, withScope } from "./scope.js";
import { UnitCalls } from "./unit-calls.js";

afterEach(() => vi.useRealTimers());

/** A model that counts as a paid one. `calls` holds the time of each attempt. */
function paidModel(script = (_index) => "ok", config = {}) {
  const calls = [];
  const { parts } = mockModel(() => script(calls.push(Date.now()) - 1));
  const model = new Model({ ...parts, config, backend: { ...parts.backend, scripted: false } });
  return { model, calls };
}
const fail = (kind, retryAfterMs = 1) => Promise.reject(new ModelError(kind, `A ${kind} fault.`, retryAfterMs));
const inRun = (scope, work) => withScope({ ledger: new MemoryLedger(), ...scope }, work);
const textOf = async (model, options = {}) => (await model.generate("Hi", options)).completion;

test("one Retry-After holds back every call to that model, and none to another", async () => {
  const limited = paidModel((index) => (index === 0 ? fail("rate_limit", 7000) : "ok"));
  const other = new Model({ ...paidModel().model.parts, name: "mockllm/other" });
  await Promise.all([limited.model.contextWindow(), other.contextWindow()]);
  vi.useFakeTimers({ now: 0 });
  await inRun({}, async () => {
    const first = textOf(limited.model);
    await vi.advanceTimersByTimeAsync(1000);
    const second = textOf(limited.model);
    expect(await textOf(other)).toBe("ok");
    await vi.advanceTimersByTimeAsync(6000);
    await Promise.all([first, second]);
  });
  expect(limited.calls).toEqual([0, 7000, 7000]);
});

test("no call is sent once a pause has outlasted its time-out", async () => {
  const { model, calls } = paidModel(() => fail("rate_limit", 7000), { timeout: 5 });
  await model.contextWindow();
  vi.useFakeTimers({ now: 0 });
  const outcome = inRun({}, () => textOf(model)).catch((error) => error.message);
  await vi.advanceTimersByTimeAsync(8000);
  expect([await outcome, calls]).toEqual(["No reply within 5 s.", [0]]);
});

test.each([
  ["transient", {}, 6],
  ["transient", { max_retries: 1 }, 2],
  ["rate_limit", { max_retries: 2 }, 3],
  ["request", {}, 1],
  ["context", {}, 1],
  ["permanent", {}, 1],
])("a lasting %s fault with %j takes %i attempts", async (kind, config, attempts) => {
  const { model, calls } = paidModel(() => fail(kind), config);
  await expect(inRun({}, () => textOf(model))).rejects.toMatchObject({ kind });
  expect(calls).toHaveLength(attempts);
});

test("a model that fails 50 calls in a row stops the run", async () => {
  const { model, calls } = paidModel(() => fail("transient"), { max_retries: 0, max_connections: 1 });
  const stops = [];
  const ledger = new MemoryLedger({ onStop: ({ reason }) => stops.push(reason) });
  await inRun({ ledger }, () => Promise.allSettled(Array.from({ length: 60 }, () => textOf(model))));
  expect([stops, calls.length]).toEqual([["outage"], 50]);
});

test("like requests share one paid call, unless one unit makes them or one opts out", async () => {
  const { model } = paidModel((index) => `draw ${index}`);
  const cache = new ReplyCache(folder());
  const twice = () => Promise.all([textOf(model), textOf(model)]);
  expect(await inRun({ cache }, twice)).toEqual(["draw 0", "draw 0"]);
  expect(await inRun({ cache, unit: new UnitCalls([], () => {}) }, twice)).toEqual(["draw 0", "draw 1"]);
  expect(await inRun({ cache }, () => textOf(model, { cache: false }))).toBe("draw 2");
});

test("a reply leaves the cache when the code that read it fails", async () => {
  const cache = new ReplyCache(folder());
  const work = async () => JSON.parse(await textOf(paidModel().model));
  await expect(inRun({ cache }, () => tallied(new CallTally(), work))).rejects.toThrow(SyntaxError);
  expect(readdirSync(cache.folder, { recursive: true }).filter((name) => name.endsWith(".json"))).toEqual([]);
});
