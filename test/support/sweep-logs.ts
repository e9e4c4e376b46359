import { join } from "node:path";
import { folder } from "./folders.js";
import { writeEvalLog } from "./inspect-log.js";

/** A sample for each entry of `scores`: a score, a list with one for each epoch, or "error". */
function scoredSamples(scores, more = () => ({})) {
  return scores.flatMap((epochs, index) =>
    [epochs].flat().map((value, epoch) => ({
      ...{ id: index + 1, epoch: epoch + 1, input: `Q${index + 1}` },
      ...(value === "error" ? { error: { message: "It broke." } } : { scores: { match: { value } } }),
      ...more(index + 1, epoch + 1),
    })),
  );
}

/** A project whose ./logs has a log for each entry: its scores, or the options of `writeEvalLog` with `scores`. */
export async function sweepLogs(logs, home = folder()) {
  for (const [name, given] of Object.entries(logs)) {
    const { scores, more, ...options } = Array.isArray(given) ? { scores: given } : given;
    await writeEvalLog(join(home, "logs", `${name}.eval`), {
      ...{ model: `mockllm/${name}`, samples: scoredSamples(scores, more) },
      ...options,
    });
  }
  return { home, logs: join(home, "logs") };
}
