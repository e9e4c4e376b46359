import { InputError, messageOf } from "../core/errors.js";
import { keyOf, randomId } from "../core/hash.js";
import { canonicalJson, definedOnly, isRecord } from "../core/json.js";
import type { ChatMessageTool, Content, ToolCall } from "../core/message.js";
import { suggest } from "../core/suggest.js";
import { cutPoint } from "../core/text.js";
import { ModelError } from "../models/backend.js";
import { Stopped } from "../models/ledger.js";
import { currentScope } from "../models/scope.js";
import { LimitReached } from "./limits.js";
import { inSpan, record, sampleContext } from "./sample-context.js";
import type { TaskState } from "./state.js";
import { type Tool, ToolError } from "./tool.js";

/** The machinery around a tool broke, as when its container is gone. That says nothing of the model. */
export class SandboxError extends Error {
  override readonly name = "SandboxError";
}

type Reply = Pick<ChatMessageTool, "content" | "error">;

const LONGEST_RESULT = 16_384;
const CONTENT_TYPES = ["text", "image", "audio", "video", "document"];
const NOT_FOR_THE_MODEL = [Stopped, LimitReached, ModelError, InputError, SandboxError];

function capped(text: string): string {
  if (text.length <= LONGEST_RESULT) return text;
  const [head, tail] = [cutPoint(text, LONGEST_RESULT / 2), cutPoint(text, text.length - LONGEST_RESULT / 2)];
  return `${text.slice(0, head)}\n[${tail - head} characters are left out here]\n${text.slice(tail)}`;
}

function contentOf(result: unknown): string | Content[] {
  const parts = [result].flat();
  const isPart = (part: unknown): boolean =>
    isRecord(part) && CONTENT_TYPES.some((type) => part.type === type && type in part);
  if (parts.length > 0 && parts.every(isPart)) return parts as Content[];
  return capped(typeof result === "string" ? result : (JSON.stringify(result) ?? ""));
}

async function replyTo(call: ToolCall, tools: readonly Tool[], state: TaskState): Promise<Reply> {
  const signal = sampleContext()?.signal ?? new AbortController().signal;
  signal.throwIfAborted();
  try {
    const found = tools.find(({ info }) => info.name === call.function);
    const names = tools.map(({ info }) => info.name);
    if (!found) throw new ToolError(`There is no tool "${call.function}". ${suggest(call.function, names)}`, "parsing");
    if (call.parse_error) throw new ToolError(call.parse_error, "parsing");
    return { content: contentOf(await found.execute(structuredClone(call.arguments), { state, signal })) };
  } catch (error) {
    signal.throwIfAborted();
    if (NOT_FOR_THE_MODEL.some((kind) => error instanceof kind)) throw error;
    if (error instanceof ReferenceError || error instanceof TypeError) {
      currentScope().ledger.warn(
        `The tool ${call.function} threw a ${error.name}, which the model is shown. Look for a bug in it.`,
      );
    }
    // A ToolError is the task's own words to the model, which stay exact even if they look like a key.
    const { type, message } =
      error instanceof ToolError ? error : { type: "unknown" as const, message: messageOf(error) };
    return { content: "", error: { type, message: capped(message) } };
  }
}

async function callTool(call: ToolCall, tools: readonly Tool[], state: TaskState): Promise<ChatMessageTool> {
  const { id, function: name } = call;
  const event = record({
    event: "tool",
    type: "function",
    id,
    function: name,
    arguments: call.arguments,
    result: "",
    events: [],
  });
  const began = performance.now();
  const fresh = await replyTo(call, tools, state);
  // After a crash the tool runs again, to rebuild its state. Output such as a timing would differ, and make every
  // later reply a new call, so the model is shown what it saw the first time.
  const reply = currentScope().unit?.remembered(keyOf(call), fresh) ?? fresh;
  const message = { id: randomId(), role: "tool", tool_call_id: id, function: name, ...reply } as const;
  const metadata =
    reply !== fresh && canonicalJson(reply) !== canonicalJson(fresh) ? { differed_on_resume: true } : undefined;
  const timing = { completed: new Date().toISOString(), working_time: (performance.now() - began) / 1000 };
  Object.assign(
    event,
    definedOnly({ result: reply.content, error: reply.error, message_id: message.id, metadata }),
    timing,
  );
  return message;
}

/** Runs the tool calls of the state's last message in order, and adds a message for each. Returns those messages. */
export async function callTools(state: TaskState, tools: readonly Tool[] = state.tools): Promise<ChatMessageTool[]> {
  const last = state.messages.at(-1);
  const replies: ChatMessageTool[] = [];
  for (const call of last?.role === "assistant" ? (last.tool_calls ?? []) : []) {
    const reply = await inSpan(call.function, "tool", () => callTool(call, tools, state));
    state.messages.push(reply);
    replies.push(reply);
  }
  return replies;
}
