import { InputError } from "../../core/errors.js";
import type { Clarification } from "../dish/colony.js";
import { QUESTIONS, questionsPrompt } from "../prompts/framing.js";
import { treeLines } from "../report/graph.js";
import { decompose } from "./decompose.js";
import type { Draft } from "./draft.js";
import type { Seeding } from "./seeding.js";

const MOST_QUESTIONS = 5;

export interface Dialogue {
  /** Puts a clarifying question to the user. An empty answer skips it. Without this, none is asked. */
  clarify?: (question: string) => Promise<string>;
  /** Shows the user the decomposition. True accepts it, false gives it up, and text is guidance for another try. */
  approve?: (tree: string[]) => Promise<boolean | string>;
}

/** The answers of an earlier try are kept, even when nobody is there to be asked now. */
export async function clarificationsOf(
  claim: string,
  seeding: Seeding,
  { clarify }: Dialogue,
): Promise<Clarification[]> {
  const subject = ["clarifications", claim];
  if (!clarify) return seeding.recall(subject) ?? [];
  return seeding.fromUser(subject, async () => {
    const { is_claim, summary, questions } = await seeding.ask(["questions", claim], {
      prompt: questionsPrompt(claim),
      schema: QUESTIONS,
    });
    if (!is_claim) throw new InputError(`This does not read as a claim: ${summary} Reword it, or pass --no-questions.`);
    const answered: Clarification[] = [];
    for (const question of questions.slice(0, MOST_QUESTIONS)) {
      const answer = (await clarify(question)).trim();
      if (answer) answered.push({ question, answer });
    }
    return answered;
  });
}

/** Decomposes until the user accepts. Undefined if they give up. */
export async function approvedDraft(
  blank: () => Draft,
  seeding: Seeding,
  { approve, clarifications, warn }: Dialogue & { clarifications: Clarification[]; warn: (message: string) => void },
): Promise<Draft | undefined> {
  for (const guidance: string[] = []; ; ) {
    const draft = blank();
    await decompose(draft, seeding, { clarifications, guidance }, warn);
    const subject = ["guidance", draft.root.claim, guidance];
    const answer = seeding.recall<string>(subject) ?? (await approve?.(treeLines(draft.graph, draft.root.id))) ?? true;
    if (typeof answer === "boolean") return answer ? draft : undefined;
    guidance.push(await seeding.fromUser(subject, async () => answer));
  }
}
