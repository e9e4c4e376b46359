import fc from "fast-check";
import { expect, test } from "vitest";
import { classify } from "./classify.js";
import { oneLine } from "./explain.js";
import { failureOf } from "./failure.js";
import { retryAfterMs } from "./retry-after.js";

const failure = (statusCode, error, responseHeaders = {}) =>
  failureOf({ statusCode, responseHeaders, responseBody: JSON.stringify({ error }) });

const EXCEEDED = "You exceeded your current quota, please check your plan and billing details.";
const googleQuota = (quotaId, retryDelay = "26.5s") => ({
  message: EXCEEDED,
  status: "RESOURCE_EXHAUSTED",
  details: [
    { "@type": "type.googleapis.com/google.rpc.QuotaFailure", violations: [{ quotaId }] },
    { "@type": "type.googleapis.com/google.rpc.RetryInfo", retryDelay },
  ],
});

// The wordings are the vendors' own, as their manuals and public bug reports quote them.
test.each([
  ["quota", 429, { message: EXCEEDED, code: "insufficient_quota" }],
  ["quota", 429, googleQuota("GenerateRequestsPerDayPerProjectPerModel-FreeTier")],
  ["busy", 429, googleQuota("GenerateContentInputTokensPerModelPerMinute-FreeTier")],
  ["quota", 429, { type: "rate_limit_error", details: { error_code: "enforced_spend_limit_reached" } }],
  ["quota", 400, { message: "Your credit balance is too low to access the Anthropic API." }],
  ["quota", 400, { message: "You have reached your specified workspace API usage limits." }],
  ["quota", 402, { message: "Payment required", code: 402 }],
  ["busy", 429, { message: "Please reduce the prompt length or the maximum tokens requested, or try again later." }],
  ["busy", 503, { message: "The model is overloaded. Please try again later.", status: "UNAVAILABLE" }],
  ["key", 400, { message: "Bad.", status: "INVALID_ARGUMENT", details: [{ reason: "API_KEY_INVALID" }] }],
  ["access", 400, { message: "User location is not supported for the API use.", status: "FAILED_PRECONDITION" }],
  ["model", 400, { message: "a/b is not a valid model ID", code: 400 }],
  ["model", 400, { message: "The requested model 'x' does not exist.", code: "model_not_found" }],
  ["context", 400, { message: "Your input exceeds the context window of this model." }],
  ["context", 400, { message: "Too long.", code: "context_length_exceeded" }],
  ["context", 400, { message: "prompt is too long: 213462 tokens > 200000 maximum" }],
  ["context", 400, { message: "input length and `max_tokens` exceed context limit: 190000 + 32000 > 200000" }],
  ["context", 400, { message: "The input token count (1196265) exceeds the maximum number of tokens allowed." }],
  ["context", 400, { message: "'max_tokens' is too large: 2000. This model's maximum context length is 4096 tokens" }],
  ["context", 400, { message: "The decoder prompt (length 9000) is longer than the maximum model length of 8192." }],
  ["context", 500, { message: "the request exceeds the available context size, try increasing it" }],
  ["context", 400, "the input length exceeds the context length"],
  ["context", 429, { message: "Request too large for gpt-4o on tokens per min (TPM): Limit 30000, Requested 342389." }],
  ["refusal", 400, { message: "No.", code: "content_policy_violation" }],
  ["refusal", 400, { message: "No.", code: "cyber_policy" }],
  ["refusal", 400, { message: "Invalid prompt: your prompt was flagged as potentially violating our usage policy." }],
  ["refusal", 400, { message: "Output blocked by content filtering policy" }],
  ["refusal", 403, { message: 'a/b requires moderation on X. Your input was flagged for "violence".', code: 403 }],
  ["request", 400, { message: "A message has an unsupported role.", code: "invalid_prompt" }],
  ["setting", 400, { message: "Unsupported parameter: 'max_tokens' is not supported with this model." }],
  ["setting", 400, { message: "Unrecognized request argument supplied: user_tag" }],
  ["setting", 400, { message: '"thinking.type.enabled" is not supported for this model.' }],
  ["setting", 400, { message: "library/gemma3 does not support tools" }],
  ["request", 400, { message: "messages.1.content.0: Invalid `signature` in `thinking` block" }],
  ["request", 400, { message: "You uploaded an unsupported image.", type: "invalid_request_error" }],
  ["quota", 429, { message: "Rate limit exceeded: free-models-per-day. Add 10 credits.", code: 429 }],
  ["quota", 403, { message: "Key limit exceeded (total limit).", code: 403 }],
  ["busy", 503, { message: "Try later.", status: "RESOURCE_EXHAUSTED" }],
  ["server", 499, { message: "The operation was cancelled.", status: "CANCELLED" }],
  ["server", 400, { message: "The request body is not valid JSON: unexpected end of data: line 1 column 9" }],
  ["context", 400, { message: "max_tokens must be at least 1, got -312." }],
  ["context", 400, { message: "Request payload size exceeds the limit: 20971520 bytes." }],
  ["context", 422, "Input validation error: `inputs` tokens + `max_new_tokens` must be <= 4096. Given: 5000"],
  ["context", 400, { message: "Invalid 'messages[1].content': string too long.", code: "string_above_max_length" }],
  ["request", 400, { message: "Invalid 'tools[0].description': string too long.", code: "string_above_max_length" }],
  ["setting", 400, { message: '"auto" tool choice requires --enable-auto-tool-choice to be set' }],
  ["setting", 404, { message: "No endpoints found that support tool use.", code: 404 }],
  ["request", 404, { message: "No endpoints found that support image input", code: 404 }],
  ["request", 404, { message: "Item with id 'rs_1' not found. Items are not persisted." }],
  ["model", 404, { message: "No endpoints found for a/b.", code: 404 }],
  ["request", 400, { message: "Something about tool_choice and this turn.", type: "invalid_request_error" }],
])("%s: %i %j", (cause, status, error) => {
  expect(classify(failure(status, error))).toBe(cause);
});

test("a prompt that the server quotes back does not decide the class", () => {
  const metadata = { reasons: ["violence"], flagged_input: "insufficient credits, and the prompt is too long" };
  expect(classify(failure(403, { message: "a/b requires moderation.", metadata }))).toBe("refusal");
  const detail = [{ msg: "Field required", input: "insufficient credits" }];
  expect(classify(failureOf({ statusCode: 422, responseBody: JSON.stringify({ detail }) }))).toBe("request");
});

test.each([
  [{ "retry-after": "2" }, 2000],
  [{ "retry-after": "0.5" }, 500],
  [{ "retry-after": "2", "retry-after-ms": "1250" }, 1250],
  [{ "retry-after": "Thu, 01 Jan 1970 00:01:30 GMT" }, 30_000],
  [{ "retry-after": "Thu, 01 Jan 1970 00:00:00 GMT" }, 0],
  [{ "retry-after": "Thu, 01 Jan 1970 02:00:05 GMT", date: "Thu, 01 Jan 1970 02:00:00 GMT" }, 5000],
  [{ "retry-after": "-1" }, undefined],
  [{}, undefined],
])("at one minute past the epoch, %j asks for %s ms", (headers, wait) => {
  expect(retryAfterMs(failure(429, "Slow down", headers), 60_000)).toBe(wait);
});

test("Google's RetryInfo gives the wait", () => {
  expect(retryAfterMs(failure(429, googleQuota("PerMinute")), 0)).toBe(26_500);
  expect(retryAfterMs(failure(429, googleQuota("PerMinute", "0s")), 0)).toBeUndefined();
});

test("a server's words become one short line with no part of the key", () => {
  const text = fc.string({ unit: fc.constantFrom("a", " ", "\n", "\u001b", "é"), maxLength: 400, size: "max" });
  fc.assert(
    fc.property(text, text, (before, after) => {
      expect(oneLine(`${before}KEY-0123456789${after}`, ["KEY-0123456789"])).toMatch(/^[^\p{Cc}K\d]{1,241}$/u);
    }),
  );
});
