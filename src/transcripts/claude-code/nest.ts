import { messageText, type ToolCall } from "../../core/message.js";
import type { Turn } from "../conversation.js";
import { asText } from "../loose-fields.js";

interface Call {
  call: ToolCall;
  turn: Turn;
  thread: Turn[];
}

function callsIn(thread: Turn[]): Call[] {
  return thread.flatMap((turn) =>
    turn.kind === "message" && turn.message.role === "assistant"
      ? (turn.message.tool_calls ?? []).map((call) => ({ call, turn, thread }))
      : [],
  );
}

/** An agent that was interrupted, or that an old version ran, is named by no result: its prompt finds the call. */
function promptedBy({ call }: Call, opening: string): boolean {
  const prompt = asText(call.arguments.prompt);
  if (!prompt || !["Task", "Agent"].includes(call.function)) return false;
  return opening === prompt || (opening.startsWith("<teammate-message") && opening.includes(prompt));
}

/** Puts each sub-agent after the call that started it or, when there is none, at the time when it began. */
export function nestAgents(main: Turn[], agents: Map<string, Turn[]>, callOfAgent: Map<string, string>): void {
  const free = new Set(callsIn(main));
  const named = new Set([...agents.keys()].map((id) => callOfAgent.get(id)));
  const startOf = (turns: Turn[]) => turns[0]?.timestamp ?? "";
  for (const [id, turns] of [...agents].sort(([, a], [, b]) => startOf(a).localeCompare(startOf(b)))) {
    const opening = turns[0]?.kind === "message" ? messageText(turns[0].message) : "";
    const calls = [...free];
    const found =
      calls.find(({ call }) => call.id === callOfAgent.get(id)) ??
      calls.find((candidate) => !named.has(candidate.call.id) && promptedBy(candidate, opening));
    const thread = found?.thread ?? main;
    let after = found
      ? thread.indexOf(found.turn)
      : thread.findLastIndex((turn) => (turn.timestamp ?? "") <= startOf(turns));
    while (thread[after + 1]?.kind === "agent") after++;
    const name = asText(found?.call.arguments.name) ?? asText(found?.call.arguments.subagent_type) ?? id;
    const timestamp = turns[0]?.timestamp;
    thread.splice(after + 1, 0, { kind: "agent", id, name, timestamp, callId: found?.call.id, turns });
    if (found) free.delete(found);
    for (const call of callsIn(turns)) free.add(call);
  }
}
