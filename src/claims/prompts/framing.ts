import { z } from "zod";
import { summaryField } from "./agent.js";

export const QUESTIONS = z.object({
  summary: summaryField("Why this is, or is not, a claim that evidence could settle"),
  is_claim: z.boolean().describe("False for a greeting, a question, a placeholder or a matter of pure taste"),
  questions: z.array(z.string()).describe("Questions for the user, the most useful first. Empty if all is clear"),
});

export function questionsPrompt(claim: string): string {
  return `Claim: ${claim}

Decide whether evidence could show this true or false. If so, ask the user only what would change the way it is \
tested: the meaning of a vague term, a threshold, a place or a period. Call the answer tool once.`;
}

export const THESIS = z.object({
  summary: summaryField("Where the document makes this claim"),
  claim: z.string().trim().min(1).describe("One sentence that is true or false, and is clear without the document"),
});

export function thesisPrompt(title: string, text: string): string {
  return `State the main claim of this document, with the numbers and conditions that it gives. Call the answer tool once.

Title: ${JSON.stringify(title)}
Text: ${JSON.stringify(text)}`;
}
