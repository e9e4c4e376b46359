import { getModel, type ModelLike } from "../../models/get-model.js";
import { builtInSolver, type Solver } from "../solver.js";
import { checkOptions, MODEL, snakeKeys, TEMPLATE } from "./options.js";
import { CRITIQUE, REVISION } from "./prompts.js";
import { fill, type Template, templateText } from "./template.js";
import { inputText } from "./user-prompt.js";

export interface SelfCritiqueOptions {
  /** With `{question}` and `{completion}`. */
  critiqueTemplate?: Template;
  /** With those and `{critique}`. */
  completionTemplate?: Template;
  /** The critic. Defaults to the model under evaluation. */
  model?: ModelLike;
}

/** Has the latest reply reviewed, and asks for a new answer in the light of the review. */
export function selfCritique(options: SelfCritiqueOptions = {}): Solver {
  const owner = "selfCritique()";
  checkOptions(owner, options, { critiqueTemplate: TEMPLATE, completionTemplate: TEMPLATE, model: MODEL });
  const [critiqueTemplate, completionTemplate] = [options.critiqueTemplate, options.completionTemplate].map(
    (template) => (template ? templateText(owner, template) : undefined),
  );
  const model = options.model ? getModel(options.model) : undefined;
  const params = snakeKeys({ critiqueTemplate, completionTemplate, model });
  return builtInSolver("self_critique", params, async (state, generate) => {
    const fields = {
      ...state.metadata,
      ...state.store,
      question: inputText(state),
      completion: state.output.completion,
    };
    const { completion: critique } = await getModel(model).generate(fill(critiqueTemplate ?? CRITIQUE, fields));
    state.messages.push({ role: "user", content: fill(completionTemplate ?? REVISION, { ...fields, critique }) });
    return generate(state);
  });
}
