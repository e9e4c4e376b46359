import { closeSync, openSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { z } from "zod";
import { randomId, sha256 } from "../../core/hash.js";
import { readRange } from "../../storage/files.js";
import type { Entry } from "./entry.js";

export type Limit = number | readonly [start: number, stop: number];

const LIMIT = "Give a count of 1 or more, or a range [start, stop] with 0 <= start < stop";
const SEED = "Give true, or a whole number as the seed";

function isLimit(limit: unknown): boolean {
  const range = Array.isArray(limit) ? limit : [0, limit];
  return range.length === 2 && range.every(Number.isSafeInteger) && range[0] >= 0 && range[0] < range[1];
}

export const orderShape = {
  limit: z.custom(isLimit, LIMIT).optional(),
  shuffle: z.custom((seed) => typeof seed === "boolean" || Number.isSafeInteger(seed), SEED).optional(),
};

export function rangeOf(limit: Limit = Number.POSITIVE_INFINITY): readonly [start: number, stop: number] {
  return typeof limit === "number" ? [0, limit] : limit;
}

export function seedOf(shuffle: boolean | number = false): number | undefined {
  return shuffle === false ? undefined : Number(shuffle);
}

/**
 * The first `count` entries in a seeded order. A sample's rank depends on its id alone, so that no other row can
 * change which of two comes first. Entries wait on disk, and only while they could still be among the first.
 */
export async function* shuffled(entries: AsyncIterable<Entry>, seed: number, count: number): AsyncGenerator<Entry> {
  const path = join(tmpdir(), `inquest-${randomId()}`);
  const descriptor = openSync(path, "wx+", 0o600);
  try {
    // With no name, the file goes when the process does, however it ends.
    unlinkSync(path);
    let waiting: { rank: number; offset: number; length: number }[] = [];
    let [offset, worst] = [0, Number.POSITIVE_INFINITY];
    const best = () => waiting.sort((a, b) => a.rank - b.rank).slice(0, count);
    for await (const entry of entries) {
      const rank = Number.parseInt(sha256(`${seed} ${entry.sample.id}`).slice(0, 13), 16);
      if (rank > worst) continue;
      const bytes = Buffer.from(JSON.stringify(entry));
      writeFileSync(descriptor, bytes);
      waiting.push({ rank, offset, length: bytes.length });
      offset += bytes.length;
      if (waiting.length < 2 * count) continue;
      waiting = best();
      worst = waiting.at(-1)?.rank ?? worst;
    }
    for (const [index, { offset, length }] of best().entries()) {
      // Timers and Ctrl-C need a turn now and then.
      if (index % 1000 === 999) await setImmediate();
      yield JSON.parse(readRange(descriptor, offset, length).toString());
    }
  } finally {
    closeSync(descriptor);
  }
}
