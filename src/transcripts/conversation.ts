import { definedOnly, type JsonValue } from "../core/json.js";
import { type ChatMessage, type ChatMessageTool, messageText } from "../core/message.js";
import type { ModelUsage, StopReason } from "../core/model-output.js";

export interface MessageTurn {
  kind: "message";
  message: ChatMessage;
  timestamp?: string;
  usage?: ModelUsage;
  stop_reason?: StopReason;
  /** A repeat of an earlier message, carried over a compaction: the model saw it again, but it was said once. */
  copied?: boolean;
}

export interface AgentTurn {
  kind: "agent";
  id: string;
  name: string;
  timestamp?: string;
  /** The tool call that started the agent, made by the last assistant message before this turn. */
  callId?: string;
  turns: Turn[];
}

/** One step of a conversation, in the form that every source without events of its own is brought to. */
export type Turn =
  | MessageTurn
  | AgentTurn
  | { kind: "compaction"; id: string; timestamp?: string; tokens_before?: number }
  | { kind: "error"; id: string; timestamp?: string; message: string }
  | { kind: "info"; id: string; timestamp?: string; data: JsonValue };

/** Gives each tool result the name of its tool, and pairs by order those that name no call. */
export function nameToolResults(turns: readonly Turn[]): void {
  const names = new Map<string, string>();
  let unanswered: string[] = [];
  for (const turn of turns) {
    if (turn.kind === "agent") nameToolResults(turn.turns);
    if (turn.kind !== "message") continue;
    const { message } = turn;
    if (message.role === "assistant") {
      unanswered = (message.tool_calls ?? []).map((call, index) => {
        call.id ||= `${message.id}-${index}`;
        names.set(call.id, call.function);
        return call.id;
      });
    } else if (message.role === "tool") {
      const id = message.tool_call_id ?? unanswered[0];
      unanswered = unanswered.filter((other) => other !== id);
      Object.assign(message, definedOnly({ tool_call_id: id, function: message.function ?? names.get(id ?? "") }));
    }
  }
}

function resultOf(agent: AgentTurn, turns: readonly Turn[], from: number): ChatMessageTool | undefined {
  for (let at = from; agent.callId && at < turns.length; at++) {
    const turn = turns[at];
    const message = turn?.kind === "message" ? turn.message : undefined;
    if (message?.role === "tool" && message.tool_call_id === agent.callId) return message;
  }
  return undefined;
}

/** A sub-agent's messages, less the prompt and the report that its parent's tool call and result already hold. */
function ownMessages(agent: AgentTurn, caller?: ChatMessage, result?: ChatMessageTool): ChatMessage[] {
  const messages = conversationMessages(agent.turns);
  const call = caller?.role === "assistant" ? caller.tool_calls?.find(({ id }) => id === agent.callId) : undefined;
  const first = messages[0];
  if (first?.role === "user" && Object.values(call?.arguments ?? {}).includes(first.content as string))
    messages.shift();
  const last = messages.at(-1);
  if (result && last?.role === "assistant" && !last.tool_calls && typeof last.content === "string") {
    if (messageText(result).includes(last.content)) messages.pop();
  }
  return messages.map((message) => ({
    ...message,
    metadata: { agent: agent.name, role_label: `${message.role} (sub-agent ${agent.name})`, ...message.metadata },
  }));
}

/** Everything that was said, once: before and after each compaction, and by sub-agents where they were started. */
export function conversationMessages(turns: readonly Turn[]): ChatMessage[] {
  let caller: ChatMessage | undefined;
  return turns.flatMap((turn, index) => {
    if (turn.kind === "agent") return ownMessages(turn, caller, resultOf(turn, turns, index));
    if (turn.kind !== "message" || turn.copied) return [];
    if (turn.message.role === "assistant") caller = turn.message;
    return [turn.message];
  });
}
