import type { ToolEvent } from "../../core/event.js";
import { definedOnly } from "../../core/json.js";
import type { ChatMessage, ChatMessageTool } from "../../core/message.js";
import type { FinalMessages } from "./final-messages.js";
import type { Call } from "./regions.js";

function resultOf({ id, function: name, result = "", error, message_id }: ToolEvent): ChatMessageTool {
  const content = typeof result !== "object" ? String(result) : Array.isArray(result) ? result : [result];
  return { role: "tool", content, tool_call_id: id, function: name, ...definedOnly({ id: message_id, error }) };
}

/**
 * What came after a call that no later call went on from: its tools' results, then the transcript's messages for as
 * long as `belongs` allows. `at` is where the call ends among those messages, if it is there.
 */
export function aftermathOf(
  { reply, runs }: Call,
  final: FinalMessages,
  at: number | undefined,
  belongs: (position: number) => boolean,
): ChatMessage[] {
  const asked = new Set(reply?.tool_calls?.map(({ id }) => id));
  const later: ChatMessage[] = [];
  const results = new Map<string, ChatMessage>();
  for (let position = (at ?? final.messages.length) + 1; ; position++) {
    const message = final.messages[position];
    const answers = message?.role === "tool" ? message.tool_call_id : undefined;
    if (message && answers !== undefined && asked.has(answers) && !results.has(answers)) results.set(answers, message);
    else if (message && belongs(position)) later.push(message);
    else break;
  }
  const inOrder = [...asked].flatMap((id) => {
    const run = runs.get(id);
    if (results.has(id) || !run) return results.get(id) ?? [];
    const rebuilt = resultOf(run);
    return final.original(rebuilt) ?? rebuilt;
  });
  return [...inOrder, ...later];
}
