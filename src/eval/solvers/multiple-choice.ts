import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { builtInSolver, type Solver } from "../solver.js";
import type { TaskState } from "../state.js";
import { labelsFor, pickedIn } from "./choice-labels.js";
import { checkOptions, FLAG, snakeKeys, TEMPLATE, whole } from "./options.js";
import { multipleChoicePrompt } from "./prompts.js";
import { fill, type Template, templateText } from "./template.js";
import { rewritePrompt } from "./user-prompt.js";

export interface MultipleChoiceOptions {
  /** With `{question}` and `{choices}`, and perhaps `{letters}`. */
  template?: Template;
  /** Asks for reasoning before the answer. */
  cot?: boolean;
  multipleCorrect?: boolean;
  maxTokens?: number;
  /** Shows the choices in an order that follows from the sample's id and epoch. */
  shuffle?: boolean;
}

/** Keys of the store, which outlasts the run. Both hold positions in the sample's own list of choices. */
export const PICKED = "multiple_choice:picked";
export const ORDER = "multiple_choice:order";

function shuffled({ sampleId, epoch, choices }: TaskState): number[] {
  const ranked = choices.map((_, index) => ({ index, rank: keyOf([sampleId, epoch, index]) }));
  return ranked.sort((a, b) => (a.rank < b.rank ? -1 : 1)).map(({ index }) => index);
}

/** Asks the question with its lettered choices, and notes those that the model picks for `choice()`. */
export function multipleChoice(options: MultipleChoiceOptions = {}): Solver {
  const owner = "multipleChoice()";
  const rules = { template: TEMPLATE, cot: FLAG, multipleCorrect: FLAG, maxTokens: whole(1), shuffle: FLAG };
  checkOptions(owner, options, rules);
  const { cot = false, multipleCorrect = false, maxTokens, shuffle } = options;
  const own = options.template == null ? undefined : templateText(owner, options.template);
  const template = own ?? multipleChoicePrompt(cot, multipleCorrect);
  if (!template.includes("{question}") || !template.includes("{choices}")) {
    throw new InputError(`${owner}: the template must have both {question} and {choices}.`);
  }
  return builtInSolver("multiple_choice", snakeKeys({ ...options, template: own }), async (state, generate) => {
    if (state.choices.length === 0) throw new InputError(`${owner}: sample ${state.sampleId} needs "choices".`);
    const labels = labelsFor(state.choices);
    const order = shuffle ? shuffled(state) : [...labels.keys()];
    const choices = order.map((position, index) => `${labels[index]}) ${state.choices[position]}`).join("\n");
    rewritePrompt(owner, state, (question) =>
      fill(template, { ...state.metadata, ...state.store, question, choices, letters: labels.join(",") }),
    );
    if (shuffle) state.store[ORDER] = order;
    try {
      await generate(state, { config: { max_tokens: maxTokens } });
    } finally {
      // A sample that a limit ends is still scored, and its letters are those of the order that was shown.
      const shown = pickedIn(state.output.completion, labels, multipleCorrect);
      state.store[PICKED] = order.filter((_, index) => shown.includes(index)).sort((a, b) => a - b);
    }
  });
}
