import type { ModelEvent } from "../../core/event.js";
import { messageText } from "../../core/message.js";
import type { TimelineEvent, TimelineSpan } from "../../core/timeline.js";

/** The system prompt of the nearest agent that has one, and whether the nearest that calls a model uses tools. */
interface Surroundings {
  prompt?: string;
  usesTools: boolean;
}

// Claude Code opens its system prompt with a line that differs from call to call.
const BILLING_LINE = /^x-anthropic-billing-header:[^\n]*\n?/;

function systemPrompt(call: ModelEvent | undefined): string | undefined {
  const message = call?.input.find(({ role }) => role === "system");
  return (message && messageText(message).replace(BILLING_LINE, "")) || undefined;
}

const usesTools = (call: ModelEvent): boolean => Boolean(call.output.choices[0]?.message.tool_calls?.length);
const isTurn = ({ origin }: ModelEvent): boolean => !origin || origin === "agent";

function isWarmUp({ config, input }: ModelEvent): boolean {
  if (typeof config.max_tokens !== "number" || config.max_tokens > 1) return false;
  const content = input.findLast(({ role }) => role === "user")?.content;
  return typeof content === "string" && !/\s/.test(content.trim());
}

function isSideCall(call: ModelEvent, mainPrompt: string | undefined): boolean {
  if (!isTurn(call) || isWarmUp(call)) return true;
  return mainPrompt !== undefined && !usesTools(call) && (systemPrompt(call) ?? mainPrompt) !== mainPrompt;
}

function callsIn(content: TimelineSpan["content"]): ModelEvent[] {
  return content.flatMap((item) => (item.type === "event" && item.event.event === "model" ? [item.event] : []));
}

/** One call, or two with tool use between them. */
function isSingleTurn(content: TimelineSpan["content"]): boolean {
  const kinds = content.flatMap((item) => (item.type === "event" ? [item.event.event] : []));
  const calls = callsIn(content).length;
  return (
    calls === 1 || (calls === 2 && kinds.slice(kinds.indexOf("model"), kinds.lastIndexOf("model")).includes("tool"))
  );
}

function utilitySpan(item: TimelineEvent, fallbackId: string): TimelineSpan {
  const id = `utility-${item.event.uuid ?? fallbackId}`;
  return { type: "span", id, name: "utility", span_type: "agent", content: [item], branches: [], utility: true };
}

/** Moves each housekeeping call into a utility span, and marks the one-turn helpers that an agent's harness ran. */
export function markUtility(span: TimelineSpan, around: Surroundings = { usesTools: false }): TimelineSpan {
  if (span.span_type === "scorers" || span.utility) return span;
  const mainPrompt = systemPrompt(callsIn(span.content).find((call) => isTurn(call) && usesTools(call)));
  const content = span.content.map((item, index) =>
    item.type === "event" && item.event.event === "model" && isSideCall(item.event, mainPrompt)
      ? utilitySpan(item, `${span.id}-${index}`)
      : item,
  );
  const calls = callsIn(content);
  const prompt = systemPrompt(calls[0]) ?? around.prompt;
  const inside = { prompt, usesTools: calls.length > 0 ? calls.some(usesTools) : around.usesTools };
  const hasOwnPrompt = around.prompt !== undefined && prompt !== around.prompt;
  return {
    ...span,
    utility: around.usesTools && hasOwnPrompt && !span.tool_invoked && isSingleTurn(content),
    content: content.map((item) => (item.type === "span" ? markUtility(item, inside) : item)),
    branches: span.branches.map((branch) => markUtility(branch)),
  };
}
