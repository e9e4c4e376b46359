import { InputError, messageOf } from "../core/errors.js";
import { keyOf } from "../core/hash.js";
import { type JsonValue, stringsIn } from "../core/json.js";
import { isRefusal, type ModelOutput } from "../core/model-output.js";
import { callWithRetries } from "./attempts.js";
import type { Backend, ModelRequest } from "./backend.js";
import type { TransportConfig } from "./config.js";
import { Stopped } from "./ledger.js";
import type { modelFacts } from "./prices.js";
import type { CallScope } from "./scope.js";
import { type CallRecord, NO_USAGE } from "./usage.js";

const DEFAULT_CONNECTIONS = 25;
const ESTIMATED_OUTPUT_TOKENS = 300;

export type ModelFacts = Awaited<ReturnType<typeof modelFacts>>;

export interface Target {
  name: string;
  args: JsonValue;
  backend: Backend;
  /** Tells apart two accounts at one endpoint, which have their own limits. */
  account: string;
  facts(): Promise<ModelFacts>;
}

/**
 * Ties a request to its retries. The reply that is accepted in the end is cached under the first request, so that
 * asking again costs nothing, though the replies before it were never cached.
 */
export interface Series {
  cacheKey?: string;
}

export interface CallPolicy {
  transport: TransportConfig;
  cache: boolean;
  accept?: (output: ModelOutput) => boolean;
  series?: Series;
}

export function requirePrice(name: string, facts: ModelFacts): void {
  if (facts.priced) return;
  throw new InputError(
    `The price of ${name} is unknown, so --max-cost or a cost limit cannot be kept. ` +
      `Give it in dollars per million tokens: --price ${name}=INPUT,OUTPUT`,
  );
}

/** Message ids and notes never reach a model, so they are no part of what makes two requests alike. */
function requestKey({ name, args }: Target, { messages, ...rest }: ModelRequest): string {
  return keyOf([name, args, rest, messages.map(({ id, source, metadata, ...sent }) => sent)]);
}

function estimate(request: ModelRequest, facts: ModelFacts): typeof NO_USAGE {
  let characters = 0;
  for (const text of stringsIn([request.messages, request.tools])) characters += text.length;
  const input_tokens = Math.ceil(characters / 4);
  const output_tokens = Math.min(request.config.max_tokens ?? Infinity, ESTIMATED_OUTPUT_TOKENS);
  const cost = facts.cost({ input_tokens, output_tokens, total_tokens: input_tokens + output_tokens });
  return { ...NO_USAGE, calls: 1, input_tokens, output_tokens, cost_usd: cost ?? null };
}

/** The one way to a model: a reply comes from the unit's journal, else from the cache, else from a paid call. */
export async function throughGateway(
  target: Target,
  request: ModelRequest,
  policy: CallPolicy,
  scope: CallScope,
): Promise<ModelOutput> {
  const { name, backend } = target;
  const { accept, series = {} } = policy;
  const hash = requestKey(target, request);
  const { ordinal, earlier } = scope.unit?.begin(hash) ?? { ordinal: 0 };
  const cache = policy.cache && !backend.scripted ? scope.cache : undefined;
  const usable = (output: ModelOutput): boolean => !isRefusal(output) && (accept?.(output) ?? true);

  const note = (output: ModelOutput, cached: boolean, cost?: number): void => {
    // A reply that broke off counts in the spend, under an ordinal that is never replayed.
    const record: CallRecord = {
      request: hash,
      ordinal: output.choices.length > 0 ? ordinal : -1,
      model: name,
      output,
      cached,
      cost,
    };
    scope.unit?.record(record);
    scope.tally?.add(record);
  };

  const pay = async (): Promise<ModelOutput> => {
    const facts = await target.facts();
    if (scope.onEstimate) {
      scope.onEstimate(estimate(request, facts));
      throw new Stopped({ reason: "budget", message: "A dry run makes no calls." });
    }
    const connections = policy.transport.max_connections ?? backend.connections ?? DEFAULT_CONNECTIONS;
    return callWithRetries(
      {
        backend,
        request,
        transport: policy.transport,
        lane: { id: `${name} ${backend.endpoint} ${target.account}`, model: name, connections },
        check() {
          backend.check(request.config);
          if (scope.ledger.needsPrices) requirePrice(name, facts);
        },
        keep(output) {
          const cost = backend.scripted ? 0 : output.usage && facts.cost(output.usage);
          note(output, false, cost);
          return cost;
        },
      },
      scope,
    );
  };

  const replayOrPay = (): ModelOutput | Promise<ModelOutput> => {
    if (earlier) scope.tally?.add(earlier);
    return earlier?.output ?? pay();
  };
  if (!cache) return replayOrPay();

  const isRetry = series.cacheKey !== undefined;
  // With the ordinal in the key, a unit that asks the same thing three times gets three draws.
  series.cacheKey ??= keyOf([backend.endpoint, hash, ordinal]);
  const key = series.cacheKey;
  const obtain = async (): Promise<ModelOutput> => {
    if (!accept) scope.tally?.unvetted.push(key);
    const cached = earlier || isRetry ? undefined : cache.get(key);
    if (cached && usable(cached)) {
      note(cached, true);
      return cached;
    }
    const output = await replayOrPay();
    if (!usable(output)) return output;
    try {
      cache.set(key, output);
    } catch (error) {
      scope.ledger.warn(`Replies are not being cached in ${cache.folder}: ${messageOf(error).split(",")[0]}.`);
    }
    return output;
  };

  return cache.inTurn(key, obtain);
}
