import { InputError } from "../../core/errors.js";
import { type ContentText, messageText } from "../../core/message.js";
import { allOrFirstFailure } from "../../core/settle.js";
import { ModelError } from "../../models/backend.js";
import { countBytes, loadTokenCounter, type TokenCounter } from "../../models/tokens.js";
import type { Numbered } from "../render/numbering.js";
import type { Result } from "../result.js";
import { SMALLEST_BUDGET, segment, segmentText } from "./segment.js";

export interface Asking {
  /** In tokens. */
  window: number;
  /** Tokens that the reply may take. */
  replyTokens: number;
  /** What else is sent with each prompt. */
  extra: string;
  prompt(messages: string, isExcerpt: boolean): string | ContentText[];
  ask(prompt: string | ContentText[], shown: readonly Numbered[]): Promise<Result>;
}

/** The rest is for the reply, and for the difference between our count and the model's. */
const USABLE_SHARE = 0.95;
/** How often a segment is halved when the model finds it too long after all. */
const MOST_HALVINGS = 5;

function budgetOf({ window, replyTokens, extra, prompt }: Asking, count: TokenCounter): number {
  const usable = Math.min(Math.floor(window * USABLE_SHARE), window - replyTokens);
  return usable - count(messageText({ content: prompt("", true) }) + extra);
}

async function askSegment(
  asking: Asking,
  { items, text }: { items: Numbered[]; text: string },
  isExcerpt: boolean,
  halvings: number,
): Promise<Result[]> {
  try {
    return [await asking.ask(asking.prompt(text, isExcerpt), items)];
  } catch (error) {
    if (!(error instanceof ModelError && error.kind === "context") || halvings === MOST_HALVINGS) throw error;
    const count = await loadTokenCounter();
    // A little over half, so that whole messages pack into two segments and not three.
    const budget = Math.ceil((count(text) + items.length) * 0.6);
    if (budget < SMALLEST_BUDGET) throw error;
    return askAll(asking, segment(items, budget, count), halvings + 1);
  }
}

async function askAll(asking: Asking, segments: Numbered[][], halvings: number): Promise<Result[]> {
  const isExcerpt = segments.length > 1 || halvings > 0;
  return (
    await allOrFirstFailure(
      segments.map((items) => askSegment(asking, { items, text: segmentText(items) }, isExcerpt, halvings)),
    )
  ).flat();
}

/** One result for each segment of a conversation, in order. If any segment fails, the whole does. */
export async function askInSegments(asking: Asking, items: Numbered[]): Promise<Result[]> {
  const text = segmentText(items);
  if (countBytes(text) <= budgetOf(asking, countBytes)) return askSegment(asking, { items, text }, false, 0);
  // A template that leaves out the messages would pay for the same prompt once for each segment.
  if (asking.prompt(text, false) === asking.prompt("", false)) return askAll(asking, [items], 0);
  const count = await loadTokenCounter();
  const budget = budgetOf(asking, count);
  if (budget < SMALLEST_BUDGET) {
    throw new InputError(
      `A context window of ${asking.window} tokens leaves no room for the transcript beside the prompt and the reply. ` +
        'Raise "contextWindow", or shorten the template.',
    );
  }
  return askAll(asking, segment(items, budget, count), 0);
}
