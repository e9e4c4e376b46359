import { z } from "zod";
import { summaryField } from "./agent.js";

export function contradictionsSchema(ids: readonly string[]) {
  return z.object({
    summary: summaryField("What you found, in a sentence"),
    contradictions: z
      .array(
        z.object({
          a: z.enum(ids).describe("The id of one claim"),
          b: z.enum(ids).describe("The id of the other"),
          reason: z.string().describe("Why the two cannot both be true"),
        }),
      )
      .describe("Empty if there are none"),
  });
}

export function contradictionsPrompt(cells: readonly { id: string; claim: string }[]): string {
  return `Each of these claims was validated in a review of its own. List the pairs that cannot both be true. Claims \
about different things, times or conditions do not contradict each other. Call the answer tool once.

${cells.map(({ id, claim }) => `- ${id}: ${JSON.stringify(claim)}`).join("\n")}`;
}
