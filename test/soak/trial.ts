import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { dice } from "./dice.js";
import { FaultyModel } from "./faulty-model.js";
import { CONNECTIONS } from "./jobs.js";
import { launch } from "./launch.js";

/** A new folder for the job, and its model, which has faults only with a seed. */
export async function setUp(job, calls, faults) {
  const model = new FaultyModel(job.truth, faults);
  const place = await job.make(calls, model);
  mkdirSync(join(place.dir, "tmp"));
  return { model, place };
}

const requestsTo = (model) => [...model.delivered.keys()].sort();

export async function undisturbed(job, calls) {
  const { model, place } = await setUp(job, calls);
  const { code, stderr, seconds } = await launch(place, model, place.args(dice()));
  expect(code, stderr).toBe(0);
  expect(model.lost).toEqual([]);
  return { calls, seconds, results: await place.results(), requests: requestsTo(model) };
}

/** Only a launch that was killed or failed may lose replies, and only those in flight. Gives how many were lost. */
export async function expectAsUndisturbed({ model, place }, calm) {
  expect(await place.results()).toEqual(calm.results);
  expect(requestsTo(model)).toEqual(calm.requests);
  // One that outlasted the time-out may have stopped waiting for a true reply too.
  const repeated = model.lost.filter(({ launch }) => launch.seconds < model.timeout);
  for (const each of repeated) {
    const alike = repeated.filter(({ launch, model }) => launch === each.launch && model === each.model);
    const inFlight = each.launch.killed || each.launch.code === 1 ? CONNECTIONS : 0;
    expect(alike.length, `replies of ${each.model} that one launch lost`).toBeLessThanOrEqual(inFlight);
  }
  return repeated.length;
}

export const leftoversIn = (dir) =>
  readdirSync(dir, { recursive: true }).filter((path) =>
    /^tmp\/inquest|\.tmp$|\/\.(lock-|scan_id|\w+\.json)/.test(path),
  );
