import { INQUEST } from "../measure.mjs";
import { ratio } from "../targets.mjs";

export default {
  runs: 31,
  programs: {
    "inquest --help": { start: () => ({ command: [...INQUEST, "--help"] }) },
    "node -e 0": { start: () => ({ command: [process.execPath, "-e", "0"] }) },
  },
  targets: (figures) => [ratio(figures, "seconds", "inquest --help", "node -e 0", { most: 2.5 })],
};
