import { inspect as inspectSetUp } from "../../claims/inspect.js";
import type { OutputFlags } from "../flags.js";
import { EXIT, printJson, printLines } from "../output.js";
import { table } from "../table.js";

export async function inspect({ model, json }: OutputFlags & { model?: string }): Promise<void> {
  const outcome = await inspectSetUp({ model });
  if (!outcome.ok) process.exitCode = EXIT.failed;
  const rows = outcome.checks.map(({ name, ok, detail }) => [name, ok ? "ok" : "FAILED", detail]);
  return json ? printJson(outcome) : printLines(table([["check", "result", "detail"], ...rows]));
}
