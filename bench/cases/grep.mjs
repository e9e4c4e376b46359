import { fileURLToPath } from "node:url";
import { corpus } from "../corpus.mjs";
import { inquestScan, scanOutcome, scoutScan } from "../scans.mjs";
import { ratio } from "../targets.mjs";

const PATTERN = "timeout";
const PYTHON = `from inspect_scout import Scanner, Transcript, grep_scanner, scanner

@scanner(messages="all")
def grep() -> Scanner[Transcript]:
    return grep_scanner("${PATTERN}")
`;
const BARE_LOOP = fileURLToPath(new URL("../bare-loop.mjs", import.meta.url));

export default {
  input: ({ scale, folder }) => corpus(scale(20_000), folder),
  programs: {
    Inquest: {
      start: ({ path }, home) => ({ command: inquestScan(path, home, ["--grep", PATTERN]) }),
      result: scanOutcome,
    },
    "Bare loop": { start: ({ path }) => ({ command: [process.execPath, BARE_LOOP, path] }) },
    Scout: { start: ({ path }, home) => ({ command: scoutScan(path, home, [], PYTHON) }), result: scanOutcome },
  },
  targets: (figures) => [
    ratio(figures, "seconds", "Scout", "Inquest", { least: 10 }),
    ratio(figures, "bytes", "Inquest", "Scout", { most: 0.25 }),
    ratio(figures, "seconds", "Inquest", "Bare loop", { most: 0.8 }),
  ],
};
