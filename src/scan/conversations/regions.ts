import type { ModelEvent, ToolEvent } from "../../core/event.js";
import type { ChatMessageAssistant } from "../../core/message.js";
import type { TimelineSpan } from "../../core/timeline.js";

/** How many of the regions between compactions to read, counted from the end. */
export type Compaction = "all" | "last" | number;

export interface Call {
  input: ModelEvent["input"];
  reply?: ChatMessageAssistant;
  /** The first call of the span, or the first since a compaction. */
  opensRegion: boolean;
  /** The finished runs of the tools that the reply asked for, by call id. */
  runs: Map<string, ToolEvent>;
}

function replyOf({ output, error, pending }: ModelEvent): ChatMessageAssistant | undefined {
  const message = output.choices[0]?.message;
  // A call that has not succeeded holds an empty message in place of a reply.
  return (error || pending) && !message?.content.length && !message?.tool_calls?.length ? undefined : message;
}

/** A tool that calls a model has a span of its own, which opens with the tool's event. */
function openingRun({ content: [first] }: TimelineSpan): ToolEvent | undefined {
  return first?.type === "event" && first.event.event === "tool" ? first.event : undefined;
}

/** The model calls made directly in a span, within the regions that `compaction` asks for. */
export function callsOf(span: TimelineSpan, compaction: Compaction): Call[] {
  const regions: Call[][] = [[]];
  // Some providers use a call id again, so a run belongs to the latest call that named it.
  const askedBy = new Map<string, Call>();
  for (const item of span.content) {
    const event = item.type === "event" ? item.event : openingRun(item);
    if (event?.event === "model") {
      const opensRegion = regions.at(-1)?.length === 0;
      const call: Call = { input: event.input, reply: replyOf(event), opensRegion, runs: new Map() };
      regions.at(-1)?.push(call);
      for (const { id } of call.reply?.tool_calls ?? []) askedBy.set(id, call);
    } else if (event?.event === "tool" && !event.pending) {
      askedBy.get(event.id)?.runs.set(event.id, event);
    } else if (event?.event === "compaction" && event.metadata?.error === undefined) {
      regions.push([]);
    }
  }
  const count = compaction === "all" ? regions.length : compaction === "last" ? 1 : compaction;
  return regions
    .filter((calls) => calls.length > 0)
    .slice(-count)
    .flat();
}
