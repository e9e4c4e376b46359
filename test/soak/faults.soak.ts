import { expect, inject, test } from "vitest";
import { dice } from "./dice.js";
import { JOBS } from "./jobs.js";
import { launch } from "./launch.js";
import { expectAsUndisturbed, leftoversIn, setUp, undisturbed } from "./trial.js";

const { seed, kills, only } = inject("soak");

const CALLS_PER_KILL = 6;
const FEWEST_CALLS = 30;
const SHARE_IN_FINAL_FOLD = 0.12;
const EXIT_INCOMPLETE = 3;
const LOCK = /\/\.lock-/;
const DRAFT = /\.tmp$/;

function inFold(draw, { folding }, afterReplies) {
  const on = /\.(tmp|parquet|eval|jsonl?|md)$/;
  return { on, afterReplies, from: folding, count: draw.between(1, 24), delay: draw.fraction() * 2 };
}

/** When to kill, by stage. A budget ends the calls early, which brings on a fold long before the last. */
const STAGES = {
  "start-up": (draw) =>
    draw.oneOf([
      { on: "spawn", delay: draw.between(0, 200) },
      { on: DRAFT, count: draw.between(1, 12), delay: draw.fraction() },
    ]),
  locking: (draw) => ({ on: LOCK, count: draw.between(1, 2), delay: draw.fraction() * 3 }),
  request: (draw) => ({ on: "request", count: draw.between(1, 16), delay: draw.between(0, 5) }),
  reply: (draw) => ({ on: "reply", count: draw.between(1, 16), delay: draw.between(0, 8) }),
  journal: (draw) => ({ on: /journal\.jsonl$/, afterReplies: 1, count: draw.between(1, 12), delay: draw.fraction() }),
  "early fold": (draw, job) => ({ ...inFold(draw, job, 4), budget: 4 }),
  "final fold": inFold,
};
const EARLY = Object.keys(STAGES).slice(0, -1);

const add = (counts, name, count = 1) => Object.assign(counts, { [name]: (counts[name] ?? 0) + count });

/** Takes one new folder to its end, through as many of the kills as it lasts for. */
async function round(name, calm, tally) {
  // The time-out follows the machine's speed, so that only a hung call meets it.
  const faults = { seed: `${seed} ${tally.rounds++}`, timeout: Math.ceil(calm.seconds * 1.5) + 2 };
  const { model, place } = await setUp(JOBS[name], calm.calls, faults);
  for (let isDone = false; !isDone; tally.launches++) {
    const draw = dice(seed, name, tally.launches);
    const left = calm.requests.length - model.delivered.size;
    const isLast = left <= 0 || tally.kills >= kills * (1 - SHARE_IN_FINAL_FOLD);
    const stage = isLast ? "final fold" : EARLY[tally.launches % EARLY.length];
    const { budget, ...trigger } = tally.kills < kills ? STAGES[stage](draw, JOBS[name], left) : {};
    const args = [...place.args(draw), ...(budget ? ["--max-calls", `${budget}`] : [])];
    const { killed, code, stderr } = await launch(place, model, args, { trigger });
    if (!killed) expect(budget ? [0, EXIT_INCOMPLETE] : [0], stderr).toContain(code);
    isDone = code === 0;
    if (!killed) continue;
    add(tally.stages, stage);
    if (++tally.kills % 10 === 0) console.error(`${name}: ${tally.kills} kills`);
  }

  const repeated = await expectAsUndisturbed({ model, place }, calm);
  expect.soft(leftoversIn(place.dir)).toEqual([]);
  add(tally, "calls", calm.requests.length);
  add(tally, "repeated", repeated);
  add(tally, "repeatedPastTimeOut", model.lost.length - repeated);
  for (const [fault, count] of Object.entries(model.faults)) add(tally.faults, fault, count);
}

test.each(only)(`a %s killed ${kills} times ends as an undisturbed one does (seed ${seed})`, async (name) => {
  const tally = { kills: 0, launches: 0, rounds: 0, stages: {}, faults: {} };
  await round(name, await undisturbed(JOBS[name], Math.max(FEWEST_CALLS, kills * CALLS_PER_KILL)), tally);
  // A final fold outlives only a few kills, so small jobs take the rest.
  for (let small; tally.kills < kills; ) {
    expect(tally.rounds, "Runs keep ending before they are killed.").toBeLessThan(kills + 10);
    small ??= await undisturbed(JOBS[name], FEWEST_CALLS);
    await round(name, small, tally);
  }
  console.log(name, JSON.stringify(tally));
});
