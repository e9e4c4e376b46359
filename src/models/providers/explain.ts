import { REDACTED } from "../../core/errors.js";
import type { ModelErrorKind } from "../backend.js";
import type { Cause } from "./classify.js";
import type { Failure } from "./failure.js";

/** What a message may tell the user to check, and what it must not show. */
export interface Caller {
  model: string;
  endpoint: string;
  keySource: string | undefined;
  urlSource: string;
  secrets: readonly string[];
}

const LONGEST = 240;
/** Anything shorter is a placeholder, and hiding it would garble the message. */
const SHORTEST_SECRET = 4;

/** Secrets go first, so that the cut cannot leave half of one. */
export function oneLine(text: string, secrets: readonly string[]): string {
  const line = secrets
    .flatMap((secret) => [secret, secret.replace(/^(Bearer|Basic) /i, ""), encodeURIComponent(secret)])
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text)
    .replace(/(?<=:\/\/)[^\s/@]+@/g, "")
    .replace(/\b(sk-|AIza)[\w*-]{12,}/g, REDACTED)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return line.length > LONGEST ? `${line.slice(0, LONGEST)}…` : line;
}

type Wording = [kind: ModelErrorKind, what: string, advice?: string];

function wording(cause: Exclude<Cause, "refusal">, caller: Caller): Wording {
  const { model, endpoint, keySource = "the model's key", urlSource } = caller;
  const wordings: Record<typeof cause, Wording> = {
    key: ["permanent", "The key was rejected", `Check ${keySource}.`],
    access: ["permanent", "Access was denied", `Check that ${keySource} may use "${model}".`],
    quota: ["permanent", "The quota or credit is spent", `Check the account behind ${keySource}.`],
    model: ["permanent", `"${model}" was not found at ${endpoint}`, `Check the name, and ${urlSource}.`],
    address: ["permanent", `${endpoint} cannot be used`, `Check ${urlSource}.`],
    setting: ["permanent", "A setting was rejected", "Change it or leave it unset."],
    context: ["context", "The prompt is too long"],
    busy: ["rate_limit", "The provider is limiting calls"],
    network: ["transient", `The connection to ${endpoint} failed`],
    server: ["transient", "The provider failed"],
    request: ["request", "The request was rejected"],
  };
  return wordings[cause];
}

export function explain(
  cause: Exclude<Cause, "refusal">,
  { status, message }: Failure,
  caller: Caller,
): { kind: ModelErrorKind; message: string } {
  const [kind, what, advice] = wording(cause, caller);
  const said = oneLine(message, caller.secrets);
  const sentence = `${what}${status ? ` (HTTP ${status})` : ""}${said && `: ${said}`}`.replace(/(?<![.!?…])$/, ".");
  return { kind, message: advice ? `${sentence} ${advice}` : sentence };
}
