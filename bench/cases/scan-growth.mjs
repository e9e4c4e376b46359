import { corpus } from "../corpus.mjs";
import { inquestScan, scanOutcome } from "../scans.mjs";
import { FEW, growth, MANY } from "../targets.mjs";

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
  programs: { [FEW]: program("few"), [MANY]: program("many") },
  targets: growth,
};
