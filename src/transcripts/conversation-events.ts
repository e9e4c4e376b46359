import { passes } from "../core/content-filter.js";
import type { Event, ModelEvent, ToolEvent } from "../core/event.js";
import { derivedId } from "../core/hash.js";
import { definedOnly } from "../core/json.js";
import { type ChatMessage, type ChatMessageAssistant, messageText } from "../core/message.js";
import type { TranscriptInfo } from "../core/transcript.js";
import { tooMany } from "../storage/text-limits.js";
import { type AgentTurn, conversationMessages, type MessageTurn, nameToolResults, type Turn } from "./conversation.js";
import type { Loaded, Wanted } from "./format.js";

/** Each model event lists every message since the last compaction, so their sum grows with the square of the turns. */
const MAX_LISTED = 50_000_000;

/** Turns a conversation into the events that Inspect would have logged for it. */
class EventLog {
  readonly events: Event[] = [];
  #listed = 0;
  #now = "1970-01-01T00:00:00.000Z";

  constructor(
    private readonly info: TranscriptInfo,
    private readonly withModelEvents: boolean,
  ) {}

  #fields(key: string, span_id: string | undefined): Pick<Event, "uuid" | "timestamp" | "span_id"> {
    return { uuid: derivedId(this.info.transcript_id, key), timestamp: this.#now, ...definedOnly({ span_id }) };
  }

  #input(context: readonly ChatMessage[]): ChatMessage[] {
    this.#listed += context.length;
    if (this.#listed <= MAX_LISTED) return [...context];
    const fix = "Scan its messages, or events of other kinds.";
    throw new Error(`The inputs of this transcript's model events are ${tooMany(MAX_LISTED, "messages")}. ${fix}`);
  }

  #model(turn: MessageTurn, message: ChatMessageAssistant, input: ChatMessage[], span?: string): ModelEvent {
    const model = message.model ?? this.info.model ?? "unknown";
    const stop_reason = turn.stop_reason ?? (message.tool_calls ? "tool_calls" : "stop");
    const output = { model, choices: [{ message, stop_reason }], completion: messageText(message) };
    return {
      event: "model",
      ...this.#fields(`model ${message.id}`, span),
      model,
      input,
      tools: [],
      tool_choice: "auto",
      config: {},
      output: { ...output, ...definedOnly({ usage: turn.usage }) },
    };
  }

  #span(id: string, type: string, name: string, parent_id: string | undefined, fill: () => void): void {
    const begin = this.#fields(`begin ${id}`, id);
    this.events.push({ event: "span_begin", ...begin, id, type, name, ...definedOnly({ parent_id }) });
    fill();
    this.events.push({ event: "span_end", ...this.#fields(`end ${id}`, id), id });
  }

  #agent(agent: AgentTurn, call: ToolEvent | undefined, span?: string): void {
    const id = `agent-${agent.id}`;
    const run = (parent?: string) => this.#span(id, "agent", agent.name, parent, () => this.add(agent.turns, id));
    if (!call) {
      run(span);
      return;
    }
    // The tool span tells a timeline builder that the agent was called for, and is not housekeeping.
    call.agent_span_id = id;
    this.#span(`tool-${agent.id}`, "tool", call.function, span, () => run(`tool-${agent.id}`));
  }

  add(turns: readonly Turn[], span?: string): void {
    let context: ChatMessage[] = [];
    const calls = new Map<string | undefined, ToolEvent>();
    const source = this.info.source_type;
    for (const turn of turns) {
      this.#now = turn.timestamp ?? this.#now;
      if (turn.kind === "agent") this.#agent(turn, calls.get(turn.callId), span);
      else if (turn.kind === "message") {
        if (!turn.copied) this.#message(turn, context, calls, span);
        context.push(turn.message);
      } else {
        const fields = this.#fields(`${turn.kind} ${turn.id}`, span);
        if (turn.kind === "info") this.events.push({ event: "info", ...fields, source, data: turn.data });
        else if (turn.kind === "error") {
          const error = { message: turn.message, traceback: "", traceback_ansi: "" };
          this.events.push({ event: "error", ...fields, error });
        } else {
          const size = definedOnly({ tokens_before: turn.tokens_before });
          this.events.push({ event: "compaction", ...fields, type: "summary", source, ...size });
          context = [];
        }
      }
    }
  }

  #message(turn: MessageTurn, context: ChatMessage[], calls: Map<string | undefined, ToolEvent>, span?: string): void {
    const { message } = turn;
    if (message.role === "assistant") {
      if (this.withModelEvents) this.events.push(this.#model(turn, message, this.#input(context), span));
      for (const [index, { id, function: name, arguments: given }] of (message.tool_calls ?? []).entries()) {
        const fields = this.#fields(`tool ${message.id} ${index}`, span);
        // Until a result is seen, the empty one that Inspect requires must not pass for what the tool returned.
        const unanswered = { result: "", pending: true };
        const event: ToolEvent = { event: "tool", ...fields, id, function: name, arguments: given, ...unanswered };
        calls.set(id, event);
        this.events.push(event);
      }
    } else if (message.role === "tool") {
      const event = calls.get(message.tool_call_id);
      if (!event || event.message_id) return;
      const outcome = { result: message.content, error: message.error, message_id: message.id, completed: this.#now };
      Object.assign(event, definedOnly(outcome));
      delete event.pending;
    }
  }
}

/** The wanted parts of a conversation whose messages all have ids. */
export function loadConversation(turns: Turn[], info: TranscriptInfo, wanted: Wanted, hash: string): Loaded {
  nameToolResults(turns);
  const log = new EventLog(info, passes(wanted.events, "model"));
  if (wanted.events) log.add(turns);
  return { messages: wanted.messages ? conversationMessages(turns) : [], events: log.events, hash };
}
