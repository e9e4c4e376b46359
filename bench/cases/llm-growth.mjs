import { corpus } from "../corpus.mjs";
import { startModel } from "../model-server.mjs";
import { inquestScan, scanOutcome } from "../scans.mjs";
import { FEW, growth, MANY } from "../targets.mjs";

const program = (group) => ({
  group,
  start({ [group]: { path }, model }, home) {
    const flags = ["--ask", "Did the agent finish?", "--model", model.name, "--max-connections", "100"];
    return { command: inquestScan(path, home, flags), env: model.env };
  },
  result: scanOutcome,
});

export default {
  input: async ({ scale, folder, atEnd }) => ({
    few: await corpus(scale(20_000), folder, "small"),
    many: await corpus(scale(200_000), folder, "small"),
    model: await startModel({ reply: "It ends in [M1].\n\nANSWER: yes", delay: 0 }, atEnd),
  }),
  programs: { [FEW]: program("few"), [MANY]: program("many") },
  targets: growth,
};
