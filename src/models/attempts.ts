import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../core/errors.js";
import type { ModelOutput } from "../core/model-output.js";
import { onAbort } from "../core/on-abort.js";
import { type Backend, ModelError, type ModelRequest } from "./backend.js";
import { backoffMs } from "./backoff.js";
import type { TransportConfig } from "./config.js";
import { type Attempt, CallsCancelled, type Lane, Stopped } from "./ledger.js";
import type { CallScope } from "./scope.js";

const DEFAULT_RETRIES = 5;
const DEFAULT_ATTEMPT_SECONDS = 1800;
/** Outside a run no ledger ends the wait for a model that answers 429 for ever. */
const RATE_LIMITS_PER_CALL = 30;

export interface Errand {
  backend: Backend;
  lane: Lane;
  request: ModelRequest;
  transport: TransportConfig;
  /** Throws an `InputError` if the model cannot be used in this run. */
  check(): void;
  /** Stores a reply and gives its cost. It runs before the permit goes back, so a crash repeats no more than that. */
  keep(output: ModelOutput): number | undefined;
}

async function attemptOnce(errand: Errand, seconds: number, scope: CallScope): Promise<ModelOutput> {
  const controller = new AbortController();
  // The race is for model objects that ignore their signal.
  let giveUp: (reason: unknown) => void;
  const givenUp = new Promise<never>((_, reject) => {
    giveUp = (reason) => {
      reject(reason);
      controller.abort(reason);
    };
  });
  const expire = (): void => giveUp(new ModelError("transient", `No reply within ${seconds} s.`));
  const abandon = (): void => {
    const reason: unknown = scope.signal?.reason;
    giveUp(reason instanceof CallsCancelled ? reason : new Stopped({ reason: "interrupted", message: "Interrupted." }));
  };
  const timer = setTimeout(expire, Math.min(seconds * 1000, 2 ** 31 - 1));
  const stopListening = onAbort(scope.signal, abandon);
  try {
    if (scope.signal?.aborted) abandon();
    const reply = await Promise.race([givenUp, errand.backend.generate(errand.request, controller.signal)]);
    for (const warning of reply.warnings) scope.ledger.warn(`${errand.lane.model}: ${warning}`);
    return reply.output;
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}

function attemptFor(error: unknown, last: boolean): Attempt {
  const message = messageOf(error);
  const kind = error instanceof ModelError ? error.kind : undefined;
  if (kind === "permanent" || error instanceof InputError) return { kind: "stop", stop: { reason: "model", message } };
  if (kind === "rate_limit") return { kind, message, retryAfterMs: (error as ModelError).retryAfterMs };
  return { kind: "failure", message, final: kind === "transient" && last };
}

/** Makes one call, under the ledger's permits, trying again while that can help. */
export async function callWithRetries(errand: Errand, scope: CallScope): Promise<ModelOutput> {
  const { lane, transport } = errand;
  const { max_retries, timeout = Infinity, attempt_timeout = DEFAULT_ATTEMPT_SECONDS } = transport;
  let deadline: number | undefined;
  for (let failures = 0, limits = 0, wait = 0, wasted = 0; ; ) {
    scope.clock?.pause();
    // An abort ends the wait, and the ledger then gives the reason.
    if (wait > 0) await sleep(wait, undefined, { signal: scope.signal }).catch(() => {});
    const stop = await scope.ledger.acquire(lane);
    scope.clock?.resume(wasted);
    const began = Date.now();
    if (stop) throw new Stopped(stop);
    deadline ??= Date.now() + timeout * 1000;
    try {
      errand.check();
      const left = Math.round(deadline - Date.now()) / 1000;
      // A pause may outlast the deadline, and a call sent then would be paid for and abandoned.
      if (left <= 0) throw new ModelError("transient", `No reply within ${timeout} s.`);
      const output = await attemptOnce(errand, Math.min(attempt_timeout, left), scope);
      scope.ledger.release(lane, { kind: "reply", cost: errand.keep(output) });
      return output;
    } catch (error) {
      const limited = error instanceof ModelError && error.kind === "rate_limit";
      const transient = error instanceof ModelError && error.kind === "transient";
      wasted = Date.now() - began;
      wait = transient ? (error.retryAfterMs ?? backoffMs(failures)) : 0;
      const spent = limited
        ? ++limits > (max_retries ?? RATE_LIMITS_PER_CALL)
        : !transient || ++failures > (max_retries ?? DEFAULT_RETRIES);
      const last = spent || Date.now() + wait >= deadline;
      const attempt = attemptFor(error, last);
      const usage = error instanceof ModelError ? error.usage : undefined;
      const billed = usage && { cost: errand.keep({ model: lane.model, choices: [], completion: "", usage }) };
      scope.ledger.release(lane, { ...attempt, billed });
      if (attempt.kind === "stop" && scope.unit) throw new Stopped(attempt.stop);
      if (last) throw error;
    }
  }
}
