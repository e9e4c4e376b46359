import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { JOBS } from "../soak/jobs.js";
import { launch } from "../soak/launch.js";
import { expectAsUndisturbed, setUp, undisturbed } from "../soak/trial.js";
import { start } from "../support/cli.js";
import { GROW, lab, ROOT_ID } from "../support/dish.js";

const CALLS = 40;
const RACERS = 3;
const HEARTBEAT_MS = 5000;
/** Leaves out the cache, which would hide a reply that the journal lost. */
const UNCACHED = { oneOf: (items) => items.find((item) => item !== "--cache") };
/** To the writer this is a disk that fills: a short write, and then an error. */
const filesUpTo = (kilobytes) => ["/bin/sh", "-c", `ulimit -f ${kilobytes * 2} && exec "$@"`, "sh"];

describe.each(Object.keys(JOBS))("a %s", (name) => {
  let calm;
  async function trial() {
    calm ??= await undisturbed(JOBS[name], CALLS);
    const { model, place } = await setUp(JOBS[name], CALLS);
    return { model, place, run: (options) => launch(place, model, place.args(UNCACHED), options) };
  }

  test("whose files cannot grow says where and why, and resumes", async () => {
    const { model, place, run } = await trial();
    const { code, stderr } = await run({ launcher: filesUpTo(12) });
    expect(stderr).toMatch(/Cannot write to \/.+: a file has reached the size limit\. .* resume or try again\.\n$/);
    expect([code, model.delivered.size > 0]).toEqual([1, true]);
    expect(await run()).toMatchObject({ code: 0 });
    await expectAsUndisturbed({ model, place }, calm);
  });

  test("that is killed, and then started several times at once, is done once", async () => {
    const { model, place, run } = await trial();
    expect(await run({ trigger: { on: "request" } })).toMatchObject({ killed: true });
    const racers = await Promise.all(Array.from({ length: RACERS }, () => run()));
    for (const { code, stderr } of racers.filter(({ code }) => code !== 0))
      expect([code, stderr]).toEqual([2, expect.stringMatching(/is in use by process \d+/)]);
    await expectAsUndisturbed({ model, place }, calm);
    expect(readdirSync(join(place.dir, "tmp")).filter((each) => each.startsWith("inquest"))).toEqual([]);
  });

  // Each new scan has a folder of its own.
  if (name !== "scan")
    test("that is new, and started several times at once, is done once", async () => {
      const { model, place, run } = await trial();
      for (const { code, stderr } of await Promise.all(Array.from({ length: RACERS }, () => run())))
        if (code !== 0) expect([code, stderr]).toEqual([2, expect.stringMatching(/is in use by process \d+/)]);
      await expectAsUndisturbed({ model, place }, calm);
    });

  test("that wakes to find its folder taken over stops, and writes nothing more", async () => {
    const { model, place, run } = await trial();
    const files = (pattern) => readdirSync(place.dir, { recursive: true }).filter((path) => pattern.test(path));
    const journals = () => files(/(journal|events)\.jsonl$/).map((path) => readFileSync(join(place.dir, path), "utf8"));
    model.launch = {};
    const sleeper = start(place.dir, place.args(UNCACHED), place.env);
    onTestFinished(() => sleeper.child.kill("SIGKILL"));
    model.once("request", () => sleeper.child.kill("SIGSTOP"));
    await once(model, "request");
    // Another machine does this to a lock that has been silent for a minute.
    for (const path of files(/\/\.lock-/)) rmSync(join(place.dir, path));
    const [other] = await Promise.all([run(), sleep(HEARTBEAT_MS)]);
    expect(other).toMatchObject({ code: 0 });
    const before = journals();
    sleeper.child.kill("SIGCONT");
    expect(await sleeper.done).toMatchObject({ code: 2, stderr: expect.stringContaining("has taken the folder over") });
    expect(journals()).toEqual(before);
    expect(await place.results()).toEqual(calm.results);
  });
});

test("events that the disk takes only part of are taken back", async () => {
  const dish = await lab({ tree: "Root" });
  const path = dish.path(dish.file(ROOT_ID, "events.jsonl"));
  appendFileSync(path, "\n".repeat(12 * 1024 - 50 - statSync(path).size));
  const before = readFileSync(path, "utf8");
  const { stderr } = await start(dish.dir, ["claims", ...GROW], dish.env, filesUpTo(12)).done;
  expect(stderr).toContain(`Cannot write to ${path}`);
  expect(readFileSync(path, "utf8")).toBe(before);
});
