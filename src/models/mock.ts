import { InputError } from "../core/errors.js";
import { type JsonObject, stringsIn } from "../core/json.js";
import { type ChatMessage, messageText } from "../core/message.js";
import type { ModelOutput, StopReason } from "../core/model-output.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { Backend, ModelRequest } from "./backend.js";

export type MockReply =
  string | { text?: string; tool_calls?: { function: string; arguments: JsonObject }[]; stop_reason?: StopReason };

/** `prompt` is the text of all the messages. */
export type MockScript = (request: ModelRequest & { prompt: string }) => MockReply | Promise<MockReply>;

function tokensIn(value: unknown): number {
  return Math.ceil([...stringsIn(value)].reduce((sum, text) => sum + text.length, 0) / 4);
}

function outputOf(model: string, reply: MockReply, messages: readonly ChatMessage[]): ModelOutput {
  const parts: Exclude<MockReply, string> = typeof reply === "string" ? { text: reply } : reply;
  const { text = "", tool_calls, stop_reason } = parts;
  const calls = tool_calls?.map((call, index) => ({ id: `call_${messages.length}_${index}`, ...call }));
  const [input_tokens, output_tokens] = [tokensIn(messages.map(({ content }) => content)), tokensIn(reply)];
  return {
    model,
    choices: [
      {
        message: { role: "assistant", content: text, model, ...(calls && { tool_calls: calls }) },
        stop_reason: stop_reason ?? (calls?.length ? "tool_calls" : "stop"),
      },
    ],
    completion: text,
    usage: { input_tokens, output_tokens, total_tokens: input_tokens + output_tokens },
  };
}

export function mockBackend(name: string, script: MockScript): Backend {
  return {
    endpoint: "mockllm",
    scripted: true,
    check() {},
    async generate(request) {
      const reply = await script({ ...request, prompt: request.messages.map(messageText).join("\n") });
      return { output: outputOf(name, reply, request.messages), warnings: [] };
    },
  };
}

/** The script that a `mockllm/` name gets from its arguments: `output`, the one reply to every call. */
export function scriptFromArgs(name: string, args: JsonObject): MockScript {
  rejectUnknownOptions(name, args, ["output"]);
  const { output = `Default output from ${name}` } = args;
  if (typeof output === "object") throw new InputError(`${name}: "output" must be the text of the reply.`);
  return () => String(output);
}
