import { z } from "zod";
import type { ChatMessage, ChatMessageAssistant, ChatMessageTool } from "../../core/message.js";
import type { TaskState } from "../state.js";
import { type Tool, tool } from "../tool.js";
import { AGENT } from "./prompts.js";

export interface SubmitOptions {
  /** Defaults to "submit". */
  name?: string;
  description?: string;
  /** The completion is the answer alone, without the text that came with the call. */
  answerOnly?: boolean;
  /** Goes between that text and the answer. Defaults to a blank line. */
  answerDelimiter?: string;
  /** Leaves the call among the messages. By default its answer becomes the text of the message. */
  keepInMessages?: boolean;
}

/** How an agent hands in its answer. */
export class Submission {
  readonly name: string;
  readonly tool: Tool;

  constructor(private readonly options: SubmitOptions) {
    this.name = options.name ?? "submit";
    this.tool = tool({
      name: this.name,
      description: options.description ?? AGENT.submitTool,
      parameters: z.object({ answer: z.string().describe("Your final answer") }),
      execute: ({ answer }) => answer,
    });
  }

  /** Makes the answer in the latest turn the state's output. False when that turn handed in none. */
  take(state: TaskState, replies: readonly ChatMessageTool[]): boolean {
    const place = state.messages.length - replies.length - 1;
    const message = state.messages[place];
    const index = replies.findIndex((reply) => reply.function === this.name && !reply.error);
    if (index < 0 || message?.role !== "assistant") return false;
    // Read from the call, since a long reply is cut short.
    const answer = String(message.tool_calls?.[index]?.arguments.answer);
    const { answerOnly, answerDelimiter, keepInMessages } = this.options;
    const joined = (text: string): string => `${text}${answerDelimiter ?? "\n\n"}${answer}`.trim();
    // Copies throughout, because the call's event holds the reply as it came.
    state.output = { ...state.output, completion: answerOnly ? answer : joined(state.output.completion) };
    if (keepInMessages) return true;
    const { content } = message;
    const answered: ChatMessageAssistant = {
      ...message,
      content: typeof content === "string" ? joined(content) : [...content, { type: "text", text: answer }],
    };
    state.messages[place] = answered;
    state.output.choices = state.output.choices.map((each, rank) =>
      rank === 0 ? { ...each, message: answered } : each,
    );
    return true;
  }

  /** The conversation as later solvers and scorers are to see it. */
  tidied(messages: ChatMessage[]): ChatMessage[] {
    if (this.options.keepInMessages) return messages;
    return messages.flatMap((message): ChatMessage[] => {
      if (message.role === "tool" && message.function === this.name) return [];
      if (message.role !== "assistant" || !message.tool_calls) return [message];
      const { tool_calls, ...rest } = message;
      const others = tool_calls.filter((call) => call.function !== this.name);
      if (others.length === tool_calls.length) return [message];
      return [others.length > 0 ? { ...rest, tool_calls: others } : rest];
    });
  }
}
