import { join } from "node:path";
import { inquestEval, loggedVerdicts, outcomeOf, REPLY } from "../evals.mjs";
import { startModel } from "../model-server.mjs";
import { FEW, growth, MANY } from "../targets.mjs";

const program = (group) => ({
  group,
  start: (input, home) => inquestEval(input[group], input.model, home),
  async result(input, home) {
    const verdicts = await loggedVerdicts(join(home, "logs"));
    if (verdicts.length !== input[group]) throw new Error(`The log has ${verdicts.length} of ${input[group]} samples.`);
    return outcomeOf(verdicts, input.model);
  },
});

export default {
  input: async ({ scale, atEnd }) => ({
    few: scale(20_000),
    many: scale(200_000),
    model: await startModel({ reply: REPLY, delay: 0 }, atEnd),
  }),
  programs: { [FEW]: program("few"), [MANY]: program("many") },
  targets: growth,
};
