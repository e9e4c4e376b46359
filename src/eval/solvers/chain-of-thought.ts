import { builtInSolver, type Solver } from "../solver.js";
import { CHAIN_OF_THOUGHT } from "./prompts.js";
import { fill, type Template, templateText } from "./template.js";
import { rewritePrompt } from "./user-prompt.js";

/** Asks for reasoning and then an `ANSWER:` line. It makes no call: follow it with `generate()`. */
export function chainOfThought(template?: Template): Solver {
  const own = template == null ? undefined : templateText("chainOfThought()", template);
  return builtInSolver("chain_of_thought", { template: own }, (state) =>
    rewritePrompt("chainOfThought()", state, (prompt) =>
      fill(own ?? CHAIN_OF_THOUGHT, { ...state.metadata, ...state.store, prompt }),
    ),
  );
}
