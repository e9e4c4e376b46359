import { messageOf } from "../../core/errors.js";
import type { ModelUsage } from "../../core/model-output.js";
import { shorten } from "../../core/text.js";
import { requirePrice } from "../../models/gateway.js";
import type { Attempt, Lane, Ledger, Stop } from "../../models/ledger.js";
import { type ModelFacts, modelFacts } from "../../models/prices.js";
import { NO_USAGE, type Usage } from "../../models/usage.js";
import { withoutKeys } from "./driver.js";
import type { PythonLane, PythonTask } from "./task.js";

/** Inspect does its own retrying and backing off, so the ledger only takes the permit back. */
const UNANSWERED: Attempt = { kind: "failure", message: "", final: false };

export async function factsOf(
  { prices, lane }: Pick<PythonTask, "prices" | "lane">,
  model: string,
): Promise<ModelFacts> {
  if (model.startsWith("mockllm/")) return { priced: true, cost: () => 0 };
  return modelFacts(model, (model === lane.model ? prices[""] : undefined) ?? prices[model]);
}

const laneOf = ({ model, endpoint, account }: PythonLane, connections?: number | null): Lane => ({
  id: `python ${model} ${endpoint} ${account}`,
  model,
  connections: connections ?? Infinity,
});

interface Ending {
  call: number;
  replied?: boolean;
  usage?: ModelUsage | null;
  /** The provider's words, when the model cannot be used at all. */
  fatal?: string;
}

/** One Python task's share of the run's ledger. */
export class Permits {
  /** Why a call was refused. */
  stop?: Stop;
  readonly #open = new Map<number, Promise<{ lane: Lane; facts: ModelFacts } | undefined>>();
  readonly #facts = new Map<string, Promise<ModelFacts>>();

  constructor(
    private readonly task: PythonTask,
    private readonly ledger: Ledger,
    private readonly onUsage: (usage: Usage) => void,
  ) {}

  async #take(lane: Lane) {
    const known = this.#facts.get(lane.model) ?? factsOf(this.task, lane.model);
    this.#facts.set(lane.model, known);
    const facts = await known;
    try {
      // A model that only the task's code names is not seen before its first call.
      if (this.ledger.needsPrices) requirePrice(lane.model, facts);
    } catch (error) {
      this.stop ??= { reason: "model", message: messageOf(error) };
    }
    const refusal = this.stop ?? (await this.ledger.acquire(lane));
    this.stop ??= refusal;
    return refusal ? undefined : { lane, facts };
  }

  async acquire({ call, connections, ...lane }: PythonLane & { call: number; connections?: number | null }) {
    const permit = this.#take(laneOf(lane, connections));
    this.#open.set(call, permit);
    return (await permit) !== undefined;
  }

  async release({ call, replied, usage, fatal }: Ending): Promise<void> {
    const asked = this.#open.get(call);
    this.#open.delete(call);
    const permit = await asked;
    if (!permit) return;
    const { lane, facts } = permit;
    if (fatal) {
      const said = shorten(withoutKeys(fatal, this.task.entry), 500);
      const message = `${lane.model} cannot be used: ${said} Check its name, its key and the account's quota.`;
      this.stop ??= { reason: "model", message };
      return this.ledger.release(lane, { kind: "stop", stop: { reason: "model", message } });
    }
    if (!replied) return this.ledger.release(lane, UNANSWERED);
    const cost = usage ? facts.cost(usage) : undefined;
    const { input_tokens = 0, input_tokens_cache_read, input_tokens_cache_write, output_tokens = 0 } = usage ?? {};
    const input = input_tokens + (input_tokens_cache_read ?? 0) + (input_tokens_cache_write ?? 0);
    this.onUsage({ ...NO_USAGE, calls: 1, input_tokens: input, output_tokens, cost_usd: cost ?? null });
    this.ledger.release(lane, { kind: "reply", cost });
  }

  /** Whether the task's model may be called, which is cheaper to ask than to start Python. */
  async areOpen(): Promise<boolean> {
    const isOpen = await this.acquire({ ...this.task.lane, call: -1 });
    await this.release({ call: -1 });
    return isOpen;
  }

  /** Hands back what a driver that has ended still held or awaited. */
  close(): void {
    for (const call of [...this.#open.keys()]) void this.release({ call });
  }
}
