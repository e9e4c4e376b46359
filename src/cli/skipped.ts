import type { Skipped } from "../transcripts/discover.js";
import { oneLine, shortPath } from "./output.js";

const SHOWN = 10;

export function skippedLines(skipped: readonly Skipped[]): string[] {
  if (skipped.length === 0) return [];
  const lines = skipped.slice(0, SHOWN).map(({ path, reason }) => `  ${shortPath(path)}: ${oneLine(reason, 300)}`);
  const more = skipped.length > SHOWN ? [`  and ${skipped.length - SHOWN} more, which --json lists`] : [];
  return ["", "Skipped:", ...lines, ...more];
}
