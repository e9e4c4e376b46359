import type { Event } from "../../core/event.js";
import type { Transcript } from "../../core/transcript.js";
import type { Conversation } from "../conversations/conversations.js";
import { renderView, viewOf } from "../render/event.js";
import { type MessagesPreprocessor, preprocess } from "../render/messages-as-str.js";
import type { Numbered, Numbering } from "../render/numbering.js";

/** What a judge reads of one conversation: its messages, then the events that those do not already show. */
export async function shownOf(
  transcript: Transcript,
  { messages, events }: Conversation,
  numbering: Numbering,
  preprocessor: MessagesPreprocessor = {},
): Promise<Numbered[]> {
  const answered = new Set(messages.flatMap((message) => (message.role === "tool" ? [message.tool_call_id] : [])));
  const render = (event: Event): string | undefined => {
    if (event.event === "model" && !event.error) return undefined;
    if (preprocessor.excludeToolUsage && ["tool", "sandbox", "approval"].includes(event.event)) return undefined;
    const view = viewOf(event);
    if (event.event !== "tool" || !answered.has(event.id)) return view && renderView(view);
    // A tool event that was asked for by name stays citable, without paying for its result twice.
    if (!view || transcript.timelines.length > 0) return undefined;
    return renderView({
      ...view,
      fields: [["Tool", `${event.function} (its call and result are among the messages)`]],
    });
  };
  const transformed = await preprocess({ ...transcript, messages, events }, preprocessor);
  return [...numbering.messages(transformed, preprocessor), ...numbering.events(events, render)];
}
