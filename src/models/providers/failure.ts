import type { LanguageModelV3GenerateResult } from "@ai-sdk/provider";
import { codeOf, messageOf } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { dig } from "./dig.js";

/** What is known about a call that gave no reply, whichever vendor worded it. It may still hold secrets. */
export interface Failure {
  /** Absent when no server answered. For an error inside a 200 reply, the status that it names, if any. */
  status?: number;
  message: string;
  /** Every string in the error: its message, codes and details. */
  detail: string;
  headers: Record<string, unknown>;
}

function parsed(body: unknown): unknown {
  if (typeof body !== "string") return body;
  try {
    return JSON.parse(body);
  } catch {
    return body;
  }
}

function errorIn(body: unknown): unknown {
  return dig(body, "error") || dig(body, 0, "error") || dig(body, "choices", 0, "error");
}

/** Leaves out the fields that quote the prompt, whose words must not decide what kind of error this is. */
function wordsOf(value: unknown): string[] {
  if (typeof value === "string") return [value];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    key === "input" || key === "flagged_input" ? [] : wordsOf(item),
  );
}

/** llama-cpp-python answers 500 to a request that it finds invalid, and quotes the request in the message. */
function invalidRequest(error: unknown): Failure | undefined {
  const said = String(dig(error, "message"));
  if (!/^\d+ validation errors?:\n +\{'type'/.test(said)) return undefined;
  const faults = [...said.matchAll(/^ +\{'type': '\w+', 'loc': \('body', (.*?)\), 'msg': (["'])(.*?)\2, 'input'/gm)];
  const message = faults
    .map(([, place = "", , why]) => `${place.replaceAll("'", "").replaceAll(", ", ".")}: ${why}`)
    .join("; ");
  return { status: 500, message, detail: `invalid_field\n${message}`, headers: {} };
}

function fromServer(status: number, error: unknown, headers: unknown): Failure {
  const invalid = status === 500 && invalidRequest(error);
  if (invalid) return invalid;
  const named = Number(dig(error, "code"));
  // OpenRouter's own message is a bare "Provider returned error".
  const texts = [dig(errorIn(parsed(dig(error, "metadata", "raw"))), "message"), dig(error, "message"), error];
  const text = texts.find((item) => typeof item === "string") ?? wordsOf(error).join(" ");
  return {
    status: status < 300 && named >= 400 && named < 600 ? named : status,
    message: /^\s*</.test(text) ? (/<title>([^<]*)/i.exec(text)?.[1] ?? "An HTML page.") : text,
    detail: wordsOf(error).join("\n"),
    headers: isRecord(headers) ? headers : {},
  };
}

function malformed(message: string): Failure {
  return { status: 200, message, detail: "", headers: {} };
}

/** Reads whatever an AI SDK model threw. It goes by shape, as a user's model may bring its own copy of the SDK. */
export function failureOf(thrown: unknown): Failure {
  const status = dig(thrown, "statusCode");
  if (typeof status === "number") {
    const raw = dig(thrown, "responseBody");
    const body = parsed(raw);
    const error = errorIn(body);
    const headers = dig(thrown, "responseHeaders");
    // The SDK gives status 400, and the parsed body, for any error inside a 200 reply of the Responses API.
    if (dig(raw, "object") === "response") return fromServer(200, error, headers);
    if (status < 300 && !error) return malformed("The reply is not in the form of this API.");
    return fromServer(status, error || body || dig(thrown, "message") || "", headers);
  }
  const inner = errorIn(dig(thrown, "data"));
  if (inner) return fromServer(200, inner, undefined);

  const chain = [thrown, dig(thrown, "cause"), dig(thrown, "cause", "cause")];
  const codes = chain.flatMap((error) => codeOf(error) ?? []);
  // A refused connection to a name with several addresses has a code and no message.
  const message = `${messageOf(thrown)}${codes[0] && !messageOf(thrown).includes(codes[0]) ? ` (${codes[0]})` : ""}`;
  return { message, detail: [dig(thrown, "name"), ...codes, message].join("\n"), headers: {} };
}

/** The SDK passes some failures on as results, where they would read as an empty or a short answer. */
export function failureIn({ content, finishReason, response }: LanguageModelV3GenerateResult): Failure | undefined {
  const error = errorIn(response?.body);
  if (error) return fromServer(200, error, response?.headers);
  const { unified, raw } = finishReason;
  if (unified === "error" || /^(error|abort|insufficient_system_resource)$/.test(raw ?? "")) {
    return malformed(`The model stopped early: ${raw ?? unified}.`);
  }
  const unfinished = /^(failed|cancelled|in_progress|queued)$/.exec(String(dig(response?.body, "status")));
  if (unfinished) return malformed(`The reply's status is ${unfinished[0]}.`);
  if (content.length > 0 || unified !== "other" || /PROHIBITED|RECITATION|^(model_length|eos)/.test(raw ?? ""))
    return undefined;
  return malformed(`The reply is empty${raw ? `, and ends in ${raw}` : ""}.`);
}
