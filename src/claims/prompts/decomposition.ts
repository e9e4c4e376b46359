import { z } from "zod";
import type { Clarification } from "../dish/colony.js";
import { summaryField } from "./agent.js";

export const PREMISES = z.object({
  summary: summaryField("How the premises together bear on the claim, in brief"),
  premises: z
    .array(
      z.object({
        claim: z.string().trim().min(1).describe("One sentence that is true or false, and is clear with no context"),
        atomic: z.boolean().describe("True if it is trivial, or if one source or one measurement could settle it"),
        same_as: z.string().nullish().describe("The id of a listed claim that says the very same, if there is one"),
      }),
    )
    .describe("The premises, the most essential first. Empty if the claim needs no breaking down"),
});

export interface Splitting {
  /** From the colony's claim down to the one to split. */
  lineage: readonly string[];
  clarifications: readonly Clarification[];
  guidance: readonly string[];
  known: readonly { id: string; claim: string }[];
}

/** No limit is mentioned, since a model that is told of one fills it. */
export function decompositionPrompt({ lineage, clarifications, guidance, known }: Splitting): string {
  const list = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [[title, ...lines].join("\n- ")] : [];
  return [
    `Claim: ${lineage.at(-1)}`,
    ...list("It serves these claims, the main one first:", lineage.slice(0, -1)),
    ...list(
      "What the user means:",
      clarifications.map(({ question, answer }) => `${question} ${answer}`),
    ),
    ...list("The user turned down an earlier decomposition, and asks:", guidance),
    ...list(
      "Claims that exist already. Reuse one rather than restate it:",
      known.map(({ id, claim }) => `${id}: ${claim}`),
    ),
    `List the premises that must each be true for the claim to be true. Leave out whatever merely makes it likelier, \
whatever nobody would dispute, and any restatement of the claim or of one that it serves. Call the answer tool once.`,
  ].join("\n\n");
}
