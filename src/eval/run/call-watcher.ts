import { copyOf } from "../../core/copy.js";
import { InputError, messageOf } from "../../core/errors.js";
import { randomId } from "../../core/hash.js";
import type { JsonObject } from "../../core/json.js";
import type { ChatMessage } from "../../core/message.js";
import { addUsage, type ModelOutput, type ModelUsage } from "../../core/model-output.js";
import { publicConfig } from "../../models/config.js";
import { CallTally, currentScope, type WatchedCall, withScope } from "../../models/scope.js";
import { LimitReached, type Limits } from "../limits.js";
import { record, sampleContext } from "../sample-context.js";

/** Logs the calls of a solver or a scorer, and holds them to their limits. */
export class CallWatcher {
  readonly usage: Record<string, ModelUsage> = {};
  /** The names of the models called. */
  readonly models = new Set<string>();
  /** Set once a limit is reached, even if the solver catches the error. */
  reached?: LimitReached;
  /** Calls begun, and those of them that were answered. */
  turns = 0;
  replies = 0;
  #ended = 0;
  readonly #copies = new Map<string, ChatMessage>();
  readonly #spent = { tokens: 0, cost: 0 };

  constructor(
    private readonly limits: Limits,
    private readonly origin?: string,
  ) {}

  get isWaiting(): boolean {
    return this.#ended < this.turns;
  }

  /** A solver may change a message later, so the log keeps a copy: one for all the calls that saw it like this. */
  #copyOf(message: ChatMessage): ChatMessage {
    if (!message.id && !Object.isFrozen(message)) message.id = randomId();
    const json = JSON.stringify(message);
    const copy = this.#copies.get(json) ?? (JSON.parse(json) as ChatMessage);
    this.#copies.set(json, copy);
    return copy;
  }

  #check(type: LimitReached["type"], spent: number, limit = Infinity): void {
    if (spent > limit) this.reached ??= new LimitReached(type, limit);
    if (this.reached) throw this.reached;
  }

  #count(model: string, { usage }: ModelOutput, cost: number | null): void {
    const { tokenLimit, costLimit } = this.limits;
    if (usage) this.usage[model] = addUsage(this.usage[model], { ...usage, total_cost: cost ?? undefined });
    if (!usage && tokenLimit !== undefined)
      throw new InputError(`${model} reports no token counts, so the token limit cannot be kept.`);
    if (cost === null && costLimit !== undefined)
      throw new InputError(`The cost of ${model} is unknown, so the cost limit cannot be kept. See --price.`);
    this.#spent.tokens += usage?.total_tokens ?? 0;
    this.#spent.cost += cost ?? 0;
    this.#check("token", this.#spent.tokens, tokenLimit);
    this.#check("cost", this.#spent.cost, costLimit);
  }

  readonly watch = async (
    { model, messages, tools, tool_choice, config }: WatchedCall,
    make: () => Promise<ModelOutput>,
  ): Promise<ModelOutput> => {
    sampleContext()?.signal.throwIfAborted();
    this.#check("turn", this.turns + 1, this.limits.turnLimit);
    this.turns++;
    const [role] =
      Object.entries(currentScope().roles ?? {}).find(([, each]) => each.parts.backend === model.parts.backend) ?? [];
    if (role === undefined) this.models.add(model.name);
    const event = record({
      ...{ event: "model", model: model.name, role, origin: this.origin, tools: [...tools], tool_choice },
      input: messages.map((message) => this.#copyOf(message)),
      config: publicConfig(config) as JsonObject,
      output: { model: model.name, choices: [], completion: "" },
    });
    const [began, tally] = [performance.now(), new CallTally()];
    try {
      const reply = await withScope({ tally }, make);
      const output = {
        ...reply,
        choices: reply.choices.map((each) => ({ ...each, message: { ...each.message, id: randomId() } })),
      };
      this.replies++;
      event.output = copyOf(output);
      this.#count(model.name, output, tally.cost);
      return output;
    } catch (error) {
      if (event.output.choices.length === 0) event.error = messageOf(error);
      throw error;
    } finally {
      this.#ended++;
      Object.assign(event, { completed: new Date().toISOString(), working_time: (performance.now() - began) / 1000 });
    }
  };
}
