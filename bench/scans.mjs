import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scanResults } from "../dist/scan/index.js";
import { INQUEST } from "./measure.mjs";
import { pythonProgram } from "./peers.mjs";

const QUIET = ["--display", "none"];

/** The digest covers each transcript's value and the messages that it cites. */
export async function scanOutcome(_input, home) {
  const lines = [];
  let [total, positive] = [0, 0];
  for await (const { transcript_id, value, message_references, scan_error } of scanResults(join(home, "scans"))) {
    if (scan_error) throw new Error(`${transcript_id}: ${scan_error}`);
    lines.push(JSON.stringify([transcript_id, value, message_references.map(({ id }) => id)]));
    total += Number(value);
    if (value) positive++;
  }
  const digest = createHash("sha256").update(lines.sort().join("\n")).digest("hex").slice(0, 8);
  return { outcome: `${total} in ${positive} of ${lines.length} (${digest})` };
}

/** `inquest scan` with its default settings, of the scanners in `source` if there is one. */
export function inquestScan(path, home, flags, source) {
  if (source) writeFileSync(join(home, "scanners.ts"), source);
  return [...INQUEST, "scan", ...(source ? ["scanners.ts"] : []), "-T", path, ...flags, "--no-cache", ...QUIET];
}

/** `scout scan`. Its defaults, of 4 processes and 25 transcripts at once, are slower where no model is waited for. */
export function scoutScan(path, home, processes, source) {
  writeFileSync(join(home, "scanners.py"), source);
  const flags = ["--max-processes", `${processes}`, "--max-transcripts", `${2 * processes}`];
  return [pythonProgram("scout"), "scan", "scanners.py", "-T", path, ...flags, ...QUIET];
}
