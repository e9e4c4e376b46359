import { closeSync, openSync, writeFileSync } from "node:fs";
import { withFile } from "./files.js";

const CHUNK = 1 << 18;

/** Writes a file from byte ranges of another, in the order given. */
export async function copyRanges(
  from: string,
  ranges: Iterable<{ start: number; end: number }>,
  to: string,
): Promise<void> {
  const target = openSync(to, "w");
  try {
    await withFile(from, async (file) => {
      for (const { start, end } of ranges)
        for (let at = start; at < end; at += CHUNK)
          writeFileSync(target, await file.read(at, Math.min(CHUNK, end - at)));
    });
  } finally {
    closeSync(target);
  }
}
