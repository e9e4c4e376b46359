import { pastedWord, plural } from "../../core/text.js";
import { type SampleOptions, scanSample } from "../../scan/rates/sample.js";
import type { OutputFlags } from "../flags.js";
import { printJson, printLines, shellPath, shortPath, warn } from "../output.js";

export async function sample(folder: string, flags: SampleOptions & OutputFlags & { n?: number }): Promise<void> {
  const { output, seed, scanner, size = flags.n } = flags;
  const drawn = await scanSample(folder, { output, seed, scanner, size });
  const { path, unscanned, picked_ids } = drawn;
  if (unscanned > 0) {
    warn(`The draw leaves out ${plural(unscanned, "transcript")} with no result. After a resume, run this again.`);
  }
  if (picked_ids.length > 0) {
    warn(
      `The draw has ${plural(picked_ids.length, "case")} labelled outside it, first ${picked_ids[0]}. ` +
        "No label counts from there on. Clear those labels and run this again, or name another file.",
    );
  }
  if (flags.json) return printJson(drawn);
  return printLines([
    `${shortPath(path)}: ${plural(drawn.size, "case")} drawn with seed ${drawn.seed}, ${drawn.added} new, ${drawn.unlabelled} to label`,
    `Fill in ${drawn.columns.join(", ")} from the top, skipping no row, without looking at the scan's results.`,
    "",
    `Next: inquest scan status ${shellPath(folder)} -V ${pastedWord(drawn.scanner)}:${shellPath(path)}`,
  ]);
}
