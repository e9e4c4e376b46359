import { scanResume } from "../../scan/run/resume.js";
import { reserveStdout } from "../output.js";
import { type RunFlags, runOptions, watch } from "./run-flags.js";

export async function resume(folder: string, flags: RunFlags & { file?: string }): Promise<void> {
  if (flags.json) reserveStdout();
  const options = { ...(await runOptions(flags)), file: flags.file };
  return watch(flags, (watching) => scanResume(folder, { ...options, ...watching }));
}
