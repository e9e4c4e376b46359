import { scanList } from "../../scan/folder/status.js";
import type { ScanStatus } from "../../scan/folder/summary.js";
import type { OutputFlags } from "../flags.js";
import { EXIT, oneLine, printJson, printLines, shortPath, warn } from "../output.js";
import { table } from "../table.js";

function rowOf({ location, timestamp, complete, transcripts, scanners }: ScanStatus): string[] {
  const time = Date.parse(timestamp);
  const started = Number.isNaN(time) ? "-" : new Date(time).toISOString().slice(0, 16).replace("T", " ");
  const keys = oneLine(Object.keys(scanners).join(", "), 40);
  return [shortPath(location), started, complete ? "complete" : "incomplete", String(transcripts), keys];
}

export async function list(folder: string | undefined, { json }: OutputFlags): Promise<void> {
  const scans = await scanList(folder, {
    onSkip({ reason }) {
      warn(reason);
      process.exitCode = EXIT.incomplete;
    },
  });
  if (json) return printJson(scans);
  if (scans.length === 0) return printLines(["No scans yet. Try: inquest scan -T LOGS --grep TEXT"]);
  return printLines(table([["Scan", "Started (UTC)", "State", "Transcripts", "Scanners"], ...scans.map(rowOf)]));
}
