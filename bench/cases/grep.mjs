import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { scanResults } from "../../dist/scan/index.js";
import { PYTHON } from "../../test/support/python-env.mjs";
import { corpus } from "../corpus.mjs";
import { INQUEST } from "../measure.mjs";

const PATTERN = "timeout";
const SCANNER = `from inspect_scout import Scanner, Transcript, grep_scanner, scanner

@scanner(messages="all")
def grep() -> Scanner[Transcript]:
    return grep_scanner("${PATTERN}")
`;

export const grep = {
  input: corpus,
  programs: {
    Inquest: {
      sizes: [200, 2000, 10_000, 20_000],
      command: ({ path }) => [...INQUEST, "scan", "-T", path, "--grep", PATTERN, "--display", "none"],
    },
    Scout: {
      sizes: [200, 2000],
      command({ path }, home) {
        writeFileSync(join(home, "scanners.py"), SCANNER);
        return [join(PYTHON, "../scout"), "scan", "scanners.py", "-T", path, "--display", "none"];
      },
    },
  },
  /** The digest covers each transcript's count and the messages that it cites. */
  async outcome(home) {
    const lines = [];
    let [matches, matched] = [0, 0];
    for await (const { transcript_id, value, message_references } of scanResults(join(home, "scans"))) {
      lines.push(JSON.stringify([transcript_id, value, message_references.map(({ id }) => id)]));
      matches += value;
      if (value > 0) matched++;
    }
    const digest = createHash("sha256").update(lines.sort().join("\n")).digest("hex").slice(0, 8);
    return `${matches} matches in ${matched} (${digest})`;
  },
};
