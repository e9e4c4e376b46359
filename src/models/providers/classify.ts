import type { Failure } from "./failure.js";

export type Cause =
  | "refusal"
  | "key"
  | "access"
  | "quota"
  | "model"
  | "address"
  | "setting"
  | "context"
  | "busy"
  | "network"
  | "server"
  | "request";

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join("|"), "im");

const POLICY = anyOf(
  /^(content_filter|content_policy_violation|(bio|cyber)_policy|moderation_blocked)$/,
  /content (management|filtering) policy/,
  /(flagged|violat).{0,60}(polic|moderation)|requires moderation/,
  /limited access to this content for safety|rejected .{0,30}safety system/,
);
// Google words a limit per minute exactly as OpenAI words a spent quota, so only their codes tell them apart.
const QUOTA = anyOf(
  /^(insufficient_quota|billing_\w+|enforced_spend_limit_reached)$/,
  /credit balance is too low|insufficient (credits|balance)/,
  /reached your specified .{0,20}usage limits|spending cap|credits are depleted/,
  /^\w+PerDay|\blimit: 0\b|free-models-per-day|key limit exceeded/,
);
const KEY = anyOf(
  /^(API_KEY_INVALID|invalid_api_key|authentication_error)$/,
  /API key (not valid|expired)|incorrect API key/,
);
const CONTEXT = anyOf(
  /context_length_exceeded|exceed_context_size_error/,
  // The same words are used of a tool's description, which no shorter prompt would mend.
  /\.(content|text|output)': string too long/,
  /(prompt|input) (is )?too long/,
  /maximum (context|prompt|model) length/,
  /(exceed|greater than|longer than).{0,40}context (window|length|size|limit)/,
  /input token count.{0,30}exceeds/,
  /size exceeds the limit|tokens \+ `max_new_tokens` must be/,
  // vLLM's default for max_tokens is the room that the prompt leaves.
  /max_tokens must be at least 1, got (-|0)/,
  /reduce the length of the messages/,
  // A request larger than the whole limit per minute can never pass, however long it waits.
  /request too large for/,
);
const MODEL = anyOf(/^model_not_found$/, /not a valid model|invalid model|model .{0,80}(does not exist|not found)/);
const UNKNOWN_FIELD = anyOf(
  /^(unsupported_(parameter|value)|unknown_parameter)$/,
  /(unsupported|unknown|unrecognized) (parameter|request argument)|unknown name|extra inputs are not permitted/,
  /tool choice requires --|no endpoints found that support tool use|invalid think value/,
);
const SETTING = anyOf(
  /temperature|top_?[pk]\b|max_?(completion_|output_?)?tokens|penalty|\bseed\b|verbosity|response_format/,
  /reasoning|thinking|effort|budget|tool[_ ]choice|support tools/,
);
const REJECTED = /not support|unsupported|not enabled|deprecated|invalid\b|must be|too large|maximum allowed/i;
/** A fault in one message says nothing about the next call. */
const IN_A_MESSAGE = /\b(messages|input|contents)(\.|\[)\d|signature|\bitem\b/i;
/** These come as 404, and concern one prompt, not the model. */
const NOT_FOUND_IN_A_MESSAGE = /item with id .{0,100}not found|no endpoints found that support \w+ input/i;
/** The request was cut short on its way. */
const TRUNCATED = /not valid JSON.{0,20}unexpected end of data/i;

function withoutServer(detail: string): Cause {
  if (/^AI_LoadAPIKeyError$/m.test(detail)) return "key";
  if (/^AI_(InvalidArgument|LoadSetting)Error$|^UND_ERR_INVALID_ARG$/m.test(detail)) return "setting";
  if (/^AI_(UnsupportedFunctionality|InvalidPrompt)Error$/m.test(detail)) return "request";
  if (/^\w*(CERT|UNABLE_TO_VERIFY|ERR_SSL_WRONG_VERSION)\w*$/m.test(detail)) return "address";
  return /^(E[A-Z_]+|UND_ERR_\w+)$/m.test(detail) ? "network" : "server";
}

/** The order matters: vendors send a spent quota as 400 or 429, a refusal as 403, and an overflow as 429 or 500. */
export function classify({ status, detail, headers }: Failure): Cause {
  if (status === undefined) return withoutServer(detail);
  if (status >= 300 && status < 400) return "address";
  if (status === 401) return "key";
  if (detail.startsWith("invalid_field\n")) return IN_A_MESSAGE.test(detail) ? "request" : "setting";
  if (status === 402) return headers["retry-after"] ? "busy" : "quota";
  if (QUOTA.test(detail)) return "quota";
  if (status === 413 || CONTEXT.test(detail)) return "context";
  if (status === 429 || status === 529 || /overloaded|^rate_limit_|^RESOURCE_EXHAUSTED$/im.test(detail)) return "busy";
  if (status >= 500 || status === 408 || status === 409 || status === 499 || TRUNCATED.test(detail)) return "server";
  if (POLICY.test(detail)) return "refusal";
  if (KEY.test(detail)) return "key";
  // A firewall answers with a page, and objects to one prompt, not to the key.
  if (status === 403 && /<(!doctype|html|head|body)\b/i.test(detail)) return "request";
  if (status === 403 || /^FAILED_PRECONDITION$/m.test(detail)) return "access";
  if (NOT_FOUND_IN_A_MESSAGE.test(detail)) return "request";
  if (status === 404 && UNKNOWN_FIELD.test(detail)) return "setting";
  if (status === 404 || MODEL.test(detail)) return "model";
  if (status === 405 || status === 407) return "address";
  if (status < 300 && !/^invalid_/m.test(detail)) return "server";
  const badSetting = UNKNOWN_FIELD.test(detail) || (SETTING.test(detail) && REJECTED.test(detail));
  return badSetting && !IN_A_MESSAGE.test(detail) ? "setting" : "request";
}
