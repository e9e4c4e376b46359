import type { JsonObject } from "../../core/json.js";
import { builtInSolver, type Solver } from "../solver.js";
import { checkValue, MAP } from "./options.js";
import { fill, type Template, templateText } from "./template.js";

/** Adds a system message after those that are there. Its fields come from `params`, the store and the metadata. */
export function systemMessage(template: Template, params: JsonObject = {}): Solver {
  const text = templateText("systemMessage()", template);
  checkValue("systemMessage()", "params", params, MAP);
  return builtInSolver("system_message", { ...params, template: text }, (state) => {
    const content = fill(text, { ...state.metadata, ...state.store, ...params });
    const last = state.messages.findLastIndex(({ role }) => role === "system");
    state.messages.splice(last + 1, 0, { role: "system", content });
  });
}
