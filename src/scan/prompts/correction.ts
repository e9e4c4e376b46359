import type { ChatMessage } from "../../core/message.js";
import type { ModelOutput } from "../../core/model-output.js";
import type { Answer } from "../answers/answer.js";

/** The turns that follow a reply with no usable answer. Only the next reply is read, so it must stand alone. */
export function correction(output: ModelOutput, problem: string, answer: Answer): ChatMessage[] {
  const request = `That reply cannot be used: ${problem}. Reply again in full, with brief reasons and your cites. ${answer.format}`;
  const reply = output.choices[0]?.message;
  if (!reply?.tool_calls?.length) {
    // Providers reject an empty turn.
    return [
      { role: "assistant", content: output.completion.trim() || "(no reply)" },
      { role: "user", content: request },
    ];
  }
  const error = { type: "parsing", message: request };
  return [
    reply,
    ...reply.tool_calls.map(
      (call): ChatMessage => ({
        role: "tool",
        tool_call_id: call.id,
        function: call.function,
        content: request,
        error,
      }),
    ),
  ];
}
