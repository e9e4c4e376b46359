import type { Finding } from "../../claims/scan/findings.js";
import { scan as scanDish } from "../../claims/scan/scan.js";
import { plural } from "../../core/text.js";
import { EXIT, printJson, printLines } from "../output.js";
import { section, titled } from "../report-parts.js";
import { type RunFlags, runOptions, spendLines, stopCode } from "./run-flags.js";

const line = ({ kind, cell_id, message }: Finding): string => `${kind}${cell_id ? ` ${cell_id}` : ""}: ${message}`;

export async function scan(
  flags: RunFlags & { fix?: boolean; loop?: boolean; contradictions?: boolean },
): Promise<void> {
  const { fix, loop, contradictions } = flags;
  const options = await runOptions(flags);
  const outcome = await scanDish({ ...options, fix, loop, contradictions });
  const { clean, findings, fixed, stop } = outcome;
  if (!clean) process.exitCode = stop ? stopCode(stop, options.signal) : EXIT.failed;
  if (flags.json) return printJson(outcome);
  return printLines([
    `${plural(findings.length + fixed.length, "finding")}, ${fixed.length} fixed.${stop ? " The scan did not finish." : ""}`,
    ...titled("Fixed:", fixed.map(line)),
    ...titled("Open:", findings.map(line)),
    ...section([
      ...spendLines(outcome),
      ...(findings.some(({ remedy }) => remedy) ? ["Next: inquest claims scan --fix"] : []),
      ...(fixed.some(({ remedy }) => remedy === "reopen") ? ["Next: inquest claims grow"] : []),
    ]),
  ]);
}
