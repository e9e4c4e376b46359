import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { corpus } from "../corpus.mjs";
import { inquestScan, scanOutcome, scoutScan } from "../scans.mjs";
import { ratio } from "../targets.mjs";

/** Most transcripts have the first word, many times over, and few have the second. */
const [COMMON, RARE] = ["timeout", "deadlock"];
const PYTHON = `from inspect_scout import Scanner, Transcript, grep_scanner, scanner

@scanner(messages="all")
def grep() -> Scanner[Transcript]:
    return grep_scanner("${COMMON}")
`;
/** On two cores, a second process costs Scout more than it saves here. */
const PROCESSES = Math.max(1, availableParallelism() - 1);
const BARE_LOOP = fileURLToPath(new URL("../bare-loop.mjs", import.meta.url));

const inquest = (word) => ({
  start: ({ path }, home) => ({ command: inquestScan(path, home, ["--grep", word]) }),
  result: scanOutcome,
});

export default {
  input: ({ scale, folder }) => corpus(scale(20_000), folder),
  programs: {
    Inquest: inquest(COMMON),
    "Inquest, rare word": { ...inquest(RARE), group: RARE },
    "Bare loop": { start: ({ path }) => ({ command: [process.execPath, BARE_LOOP, path] }) },
    Scout: { start: ({ path }, home) => ({ command: scoutScan(path, home, PROCESSES, PYTHON) }), result: scanOutcome },
  },
  targets: (figures) => [
    ratio(figures, "seconds", "Scout", "Inquest", { least: 10 }),
    ratio(figures, "bytes", "Inquest", "Scout", { most: 0.25 }),
    ratio(figures, "seconds", "Inquest", "Bare loop", { most: 0.8 }),
    ratio(figures, "seconds", "Inquest, rare word", "Bare loop", { most: 0.8 }),
  ],
};
