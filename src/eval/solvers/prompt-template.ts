import type { JsonObject } from "../../core/json.js";
import { builtInSolver, type Solver } from "../solver.js";
import { checkValue, MAP } from "./options.js";
import { fill, type Template, templateText } from "./template.js";
import { rewritePrompt } from "./user-prompt.js";

/** Rewrites the user's prompt, which is `{prompt}`. Other fields come from `params`, the store and the metadata. */
export function promptTemplate(template: Template, params: JsonObject = {}): Solver {
  const text = templateText("promptTemplate()", template);
  checkValue("promptTemplate()", "params", params, MAP);
  return builtInSolver("prompt_template", { ...params, template: text }, (state) =>
    rewritePrompt("promptTemplate()", state, (prompt) =>
      fill(text, { ...state.metadata, ...state.store, prompt, ...params }),
    ),
  );
}
