import { stringsIn } from "../../../core/json.js";
import { ModelError, type ModelErrorKind } from "../../backend.js";
import { type Cause, classify } from "../classify.js";
import { oneLine } from "../explain.js";
import { billedIn, type Result } from "./result.js";
import type { Exit } from "./run.js";

type Trouble = Cause | "limit" | "setup" | "version" | "schema";

/** Claude Code's own wordings. They come first, since it reports a spent subscription with status 429. */
const OWN_WORDS: readonly [RegExp, Trouble][] = [
  [/temporarily limiting requests/i, "busy"],
  [/(hit|reached) your .{0,40}limit|(usage|session|weekly|hour) limit reached|out of (extra )?usage/i, "limit"],
  [
    /seat type doesn't include|usage allocation has been disabled|usage limit is set to|requires usage credits/i,
    "quota",
  ],
  [/not logged in|\/login|invalid api key|oauth token|failed to authenticate/i, "key"],
  [/organization has (been )?disabled|disabled for your org/i, "access"],
  [/issue with the selected model/i, "model"],
  [/unknown option|option '.*' argument .* is invalid/i, "version"],
  [/not a valid JSON Schema|^error_max_(structured_output_retries|turns)$/im, "schema"],
  [/(request|conversation) too (large|long)|stdin .{0,30}exceed/i, "context"],
  [/violate our usage policy/i, "refusal"],
  [/SSL certificate/i, "address"],
];

/** By `terminal_reason`, which is surer than any wording. */
const ENDINGS = new Map<unknown, Trouble>([
  ["prompt_too_long", "context"],
  ["blocking_limit", "context"],
  ["rapid_refill_breaker", "context"],
  ["structured_output_retry_exhausted", "schema"],
]);

const WORDINGS: Record<Exclude<Trouble, "refusal">, [kind: ModelErrorKind, what: string, advice?: string]> = {
  limit: ["permanent", "has reached a usage limit", "Run the command again once it resets."],
  key: ["permanent", "is not logged in", "Run `claude auth login`, or check ANTHROPIC_API_KEY."],
  access: ["permanent", "was denied access", "Check its account."],
  quota: ["permanent", "has no credit left", "Check its account."],
  model: ["permanent", "cannot use this model", "Check the name after claude-code/."],
  address: ["permanent", "cannot use its server", "Check its proxy and certificates."],
  setting: ["permanent", "rejected a setting", "Change it or leave it unset."],
  setup: ["permanent", "cannot start", "Run `claude` in a terminal, and mend what it reports."],
  version: ["permanent", "rejected a flag", "Run `claude update`."],
  schema: ["request", "gave no reply that fits the schema"],
  context: ["context", "found the prompt too long"],
  busy: ["rate_limit", "is being rate limited"],
  network: ["transient", "could not connect"],
  server: ["transient", "failed"],
  request: ["request", "rejected the request"],
};

/** Reads a run that gave no reply. A failure during the run is worded on stdout, and a bad flag on stderr. */
export function failureOf(exit: Exit, result: Result | undefined): { refusal: string } | ModelError {
  const said = result ? [...stringsIn([result.result, result.errors])].join("\n") : exit.stdout.slice(-2000);
  // Beside a result that explains itself, stderr holds only warnings, which must not decide the kind.
  const detail = [said, result?.subtype ?? "", result && said ? "" : exit.stderr.slice(-2000)].join("\n");
  const status = Number(result?.api_error_status ?? /(?:API Error: |rejected \()(\d{3})\b/.exec(detail)?.[1]) || 200;
  const trouble =
    OWN_WORDS.find(([pattern]) => pattern.test(detail))?.[1] ??
    (result?.startup_failure_reason ? "setup" : ENDINGS.get(result?.terminal_reason)) ??
    classify({ status, detail, message: "", headers: {} });
  const secrets = Object.entries(process.env).flatMap(([name, value = ""]) =>
    /^(ANTHROPIC|CLAUDE)_\w*(KEY|TOKEN)$/.test(name) ? [value] : [],
  );
  const words = oneLine(said.trim() || exit.stderr.trim() || String(result?.subtype ?? "no result"), secrets);
  if (trouble === "refusal") return { refusal: words };
  const [kind, what, advice] = WORDINGS[trouble];
  const sentence = `Claude Code ${what} (exit ${exit.status}): ${words}`.replace(/(?<![.!?…])$/, ".");
  return new ModelError(kind, advice ? `${sentence} ${advice}` : sentence, undefined, billedIn(result));
}
