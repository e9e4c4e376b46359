import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../../core/errors.js";
import { definedOnly } from "../../../core/json.js";
import type { ChatMessageAssistant } from "../../../core/message.js";
import type { ModelOutput, StopReason } from "../../../core/model-output.js";
import { scratchFolder } from "../../../storage/write.js";
import { type Backend, ModelError } from "../../backend.js";
import { checkSettings } from "../attempt.js";
import { parseBaseUrl } from "../base-url.js";
import type { ModelOptions } from "../named.js";
import { refusalOutput } from "../output.js";
import type { Dialect } from "../provider.js";
import { ENVIRONMENT, findExecutable, flagsFor, programOf } from "./command.js";
import { failureOf } from "./failure.js";
import { promptOf } from "./prompt.js";
import { type ReplyForm, replyForm } from "./reply-form.js";
import { billedIn, modelIn, resultIn, usageIn } from "./result.js";
import { type Exit, run } from "./run.js";

const DROPPED = [
  "max_tokens",
  "temperature",
  "top_p",
  "top_k",
  "stop_seqs",
  "seed",
  "frequency_penalty",
  "presence_penalty",
] as const;
const DIALECT: Dialect = {
  lacks: ["reasoning_tokens", "reasoning_summary", "verbosity", "extra_body", "extra_headers"],
  problem: ({ reasoning_effort: effort }) =>
    effort === "none" || effort === "minimal" ? `The lowest reasoning_effort is "low", not "${effort}".` : undefined,
  adapt: () => ({}),
};
const CUT_OFF = new Map<unknown, StopReason>([
  ["max_tokens", "max_tokens"],
  ["model_context_window_exceeded", "model_length"],
]);

function outputOf(exit: Exit, form: ReplyForm, asked: string): ModelOutput {
  const result = resultIn(exit.stdout);
  const model = (result && modelIn(result)) ?? asked;
  const usage = definedOnly({ usage: result && usageIn(result) });
  const said = typeof result?.result === "string" ? result.result : "";
  if (result?.stop_reason === "refusal") return { ...refusalOutput(model, said), ...usage };
  // A failed call to the API still has the subtype "success", and so has a run that was broken off.
  if (result?.subtype !== "success" || result.is_error || /^aborted/.test(String(result.terminal_reason))) {
    const failure = failureOf(exit, result);
    if (failure instanceof ModelError) throw failure;
    return { ...refusalOutput(model, failure.refusal), ...usage };
  }
  // A success can lack the structured output. Its text is then the reply, which the caller is left to judge.
  const answer = form.read(result.structured_output) ?? (said.trim() ? { text: said, calls: [] } : undefined);
  if (!answer) throw new ModelError("transient", "Claude Code's reply is empty.", undefined, billedIn(result));
  const { text, calls } = answer;
  const called = calls.length > 0 && { tool_calls: calls };
  const message: ChatMessageAssistant = { role: "assistant", content: text, source: "generate", model, ...called };
  const stop_reason: StopReason = called ? "tool_calls" : (CUT_OFF.get(result.stop_reason) ?? "stop");
  return { model, choices: [{ message, stop_reason }], completion: text, ...usage };
}

/** Runs the Claude Code CLI once for each call, in an empty folder and with nothing of the user's set-up but a log-in. */
export function claudeCodeBackend(name: string, model: string, options: ModelOptions): Backend {
  if (options.baseUrl || options.apiKey) {
    throw new InputError(`${name} takes no base URL or key. Claude Code reads ANTHROPIC_BASE_URL and its own log-in.`);
  }
  const { executable, tools } = programOf(name, options.args ?? {});
  const server = process.env.ANTHROPIC_BASE_URL;

  function program(): string {
    const path = findExecutable(executable);
    if (path) return path;
    throw new InputError(
      `${name} needs the Claude Code CLI, and "${executable}" was not found. ` +
        'Install it, give its path as the model argument "executable", or choose another model with --model.',
    );
  }

  return {
    endpoint: (server && parseBaseUrl(server, undefined)?.endpoint) || "claude-code",
    reportsCost: true,
    // Each call is a whole program in memory.
    connections: 8,
    check(config) {
      program();
      checkSettings(name, DIALECT, config);
    },
    async generate(request, signal) {
      const { config } = request;
      const form = replyForm(request);
      const { system, input } = promptOf(request, form.instructions);
      const scratch = await scratchFolder();
      try {
        const [cwd, systemFile] = [join(scratch.path, "empty"), join(scratch.path, "system.txt")];
        await Promise.all([mkdir(cwd), writeFile(systemFile, system)]);
        const flags = flagsFor({ model, tools, systemFile, schema: form.schema, effort: config.reasoning_effort });
        const env = { ...process.env, ...ENVIRONMENT, PWD: cwd };
        const exit = await run(program(), flags, { cwd, env, input, signal });
        const warnings = DROPPED.filter((key) => config[key] != null).map((key) => `${key} is not supported.`);
        return { output: outputOf(exit, form, model), warnings };
      } finally {
        // A folder that will not go is no reason to lose a paid reply.
        await scratch.remove().catch(() => {});
      }
    },
  };
}
