import type { z } from "zod";
import { messageOf, type Parsed } from "../core/errors.js";
import { keyOf } from "../core/hash.js";
import type { JsonObject } from "../core/json.js";
import type { ChatMessage, ToolCall } from "../core/message.js";
import { isRefusal, type ModelOutput } from "../core/model-output.js";
import type { ToolInfo } from "../core/tool.js";
import { ModelError } from "../models/backend.js";
import { getModel } from "../models/get-model.js";
import { Stopped } from "../models/ledger.js";
import { currentScope } from "../models/scope.js";
import type { Answer } from "../scan/answers/answer.js";
import { answerStructured } from "../scan/answers/structured.js";
import { UnparsedAnswerError } from "../scan/errors.js";
import { correction } from "../scan/prompts/correction.js";
import { noReferences } from "../scan/render/cites.js";

const ATTEMPTS = 3;
/** After so many turns with tools, an agent has to answer. */
const TOOL_TURNS = 8;

/** An agent gave no usable reply. That fails its unit of work, and is never a verdict. */
export class AgentFailure extends Error {
  override readonly name = "AgentFailure";
}

export interface Question<T> {
  /** The agent's id, which is also its model's role. */
  role: string;
  system: string;
  prompt: string;
  schema: z.ZodType<T>;
  toolbox?: { readonly tools: readonly ToolInfo[]; callTool(name: string, args: JsonObject): Promise<string> };
}

function read<T>(answer: Answer, output: ModelOutput): Parsed<T> {
  if (isRefusal(output)) return { ok: false, problem: "it is a refusal" };
  try {
    const { value, explanation } = answer.resultForAnswer(output, noReferences);
    return { ok: true, value: { ...(value as JsonObject), summary: explanation } as T };
  } catch (error) {
    if (error instanceof UnparsedAnswerError) return { ok: false, problem: error.problem };
    throw error;
  }
}

/** A model that is down has said nothing about the claim, so the run pauses. */
function failureOf(error: unknown, role: string, model: string): unknown {
  if (!(error instanceof ModelError)) return error;
  if (error.kind === "context" || error.kind === "request") return new AgentFailure(`${role}: ${error.message}`);
  const stopped = new Stopped({ reason: "outage", message: `${model} is not answering: ${messageOf(error)}` });
  const { unit } = currentScope();
  if (unit) unit.stop ??= stopped.stop;
  return stopped;
}

/** Lets an agent use its tools until it gives a reply that fits the schema. */
export async function ask<T extends { summary: string }>({
  role,
  system,
  prompt,
  schema,
  toolbox,
}: Question<T>): Promise<T> {
  const model = getModel(undefined, { role });
  const answer = answerStructured(schema);
  const tools = [...(answer.tool ? [answer.tool] : []), ...(toolbox?.tools ?? [])];
  const messages: ChatMessage[] = [
    { role: "system", content: system },
    { role: "user", content: prompt },
  ];

  const resultOf = async (call: ToolCall): Promise<ChatMessage> => {
    const fresh = call.parse_error ?? (await toolbox?.callTool(call.function, call.arguments)) ?? "";
    // A page may have changed since a kill, and the replies that rest on its old text should still replay.
    const key = keyOf([system, prompt, messages.length, call]);
    const content = currentScope().unit?.remembered(key, fresh) ?? fresh;
    return { role: "tool", tool_call_id: call.id, function: call.function, content };
  };

  for (let turns = 0, attempts = 0, series = {}; ; ) {
    const mayLook = toolbox !== undefined && turns < TOOL_TURNS;
    const lookUps = ({ choices }: ModelOutput): ToolCall[] => {
      const calls = choices[0]?.message.tool_calls ?? [];
      return mayLook && calls.every((call) => call.function !== "answer") ? calls : [];
    };
    const accept = (output: ModelOutput): boolean => lookUps(output).length > 0 || read(answer, output).ok;
    const output = await model
      .generate(messages, { tools, toolChoice: mayLook ? "any" : { name: "answer" }, accept, series })
      .catch((error) => Promise.reject(failureOf(error, role, model.name)));
    const [calls, message] = [lookUps(output), output.choices[0]?.message];
    if (message && calls.length > 0) {
      messages.push(message, ...(await Promise.all(calls.map(resultOf))));
      [turns, series] = [turns + 1, {}];
      continue;
    }
    const reply = read<T>(answer, output);
    if (reply.ok) return reply.value;
    if (++attempts >= ATTEMPTS)
      throw new AgentFailure(`${role} gave no usable reply in ${ATTEMPTS} attempts: ${reply.problem}.`);
    messages.push(...correction(output, reply.problem, answer));
  }
}
