import { corpus } from "../corpus.mjs";
import { inquestScan, scanOutcome } from "../scans.mjs";
import { ratio } from "../targets.mjs";

const program = (group) => ({
  group,
  start: (input, home) => ({ command: inquestScan(input[group].path, home, ["--grep", "timeout"]) }),
  result: scanOutcome,
});

export default {
  input: async ({ scale, folder }) => ({
    few: await corpus(scale(20_000), folder, "small"),
    many: await corpus(scale(200_000), folder, "small"),
  }),
  programs: { "Inquest ×1": program("few"), "Inquest ×10": program("many") },
  targets: (figures) => [
    ratio(figures, "seconds", "Inquest ×10", "Inquest ×1", { most: 11 }),
    ratio(figures, "bytes", "Inquest ×10", "Inquest ×1", { most: 1.5 }),
    {
      what: "the larger peak, in MB,",
      of: ["Inquest ×10"],
      value: () => figures["Inquest ×10"].bytes / 1e6,
      most: 500,
    },
  ],
};
