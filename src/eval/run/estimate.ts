import type { Event } from "../../core/event.js";
import { stringsIn } from "../../core/json.js";
import { messageText } from "../../core/message.js";
import type { Model } from "../../models/model.js";
import { withScope } from "../../models/scope.js";
import { NO_USAGE, sumUsage, type Usage } from "../../models/usage.js";
import type { IdentifiedSample } from "../sample.js";
import { stepOf } from "../solver.js";
import type { PreparedTask } from "./prepare-task.js";
import type { Standing } from "./standing.js";

const REPLY_TOKENS = 300;
const GRADING_TOKENS = 200;

interface Calls {
  calls: number;
  input: number;
  output: number;
}

const tokensIn = (value: unknown): number => [...stringsIn(value)].reduce((sum, text) => sum + text.length, 0) / 4;

const promptTokens = ({ input, choices }: IdentifiedSample): number =>
  tokensIn([typeof input === "string" ? input : input.map(messageText), choices]);

/** The work of the solver, or of one scorer, over a task's samples. */
class Part {
  readonly #seen: Calls = { calls: 0, input: 0, output: 0 };
  #done = 0;
  #left = 0;
  #promptsLeft = 0;

  constructor(
    private readonly models: readonly Model[],
    /** Tokens that each prompt has besides the sample's. */
    private readonly extra: number,
  ) {}

  add(sample: IdentifiedSample, events: readonly Event[] | undefined): void {
    if (events) this.#done++;
    else [this.#left, this.#promptsLeft] = [this.#left + 1, this.#promptsLeft + promptTokens(sample) + this.extra];
    for (const { output } of events?.filter((event) => event.event === "model") ?? []) {
      const { total_tokens = 0, output_tokens = 0 } = output.usage ?? {};
      this.#seen.calls++;
      this.#seen.input += total_tokens - output_tokens;
      this.#seen.output += output_tokens;
    }
  }

  async usage(): Promise<Usage> {
    let total = NO_USAGE;
    for (const model of this.#left > 0 ? this.models : []) {
      const share = this.#left / this.#done / this.models.length;
      const reply = Math.min(model.config.max_tokens ?? Infinity, REPLY_TOKENS);
      const { calls, input, output } =
        this.#done > 0
          ? { calls: this.#seen.calls * share, input: this.#seen.input * share, output: this.#seen.output * share }
          : { calls: this.#left, input: this.#promptsLeft, output: this.#left * reply };
      if (calls === 0) continue;
      // Priced call by call, since a long prompt can have its own rate.
      const [input_tokens, output_tokens] = [Math.round(input / calls), Math.round(output / calls)];
      const each = await model.cost({ input_tokens, output_tokens, total_tokens: input_tokens + output_tokens });
      const counts = { calls: Math.round(calls), input_tokens: Math.round(input), output_tokens: Math.round(output) };
      total = sumUsage(total, { ...NO_USAGE, ...counts, cost_usd: each === undefined ? null : each * calls });
    }
    return total;
  }
}

/** Takes the samples that are left to be like those that are done. With none done, each is one call and a short reply. */
export class Estimate {
  readonly #solver: Part;
  readonly #scorers: Part[];

  constructor(private readonly task: PreparedTask) {
    const { models, solver, scorers } = task;
    const steps = (stepOf(solver).members ?? []).map((member) => stepOf(member).params);
    this.#solver = new Part(
      [models.model],
      tokensIn([JSON.parse(JSON.stringify(steps)), models.model.config.system_message]),
    );
    this.#scorers = scorers.map(
      ({ info }) => new Part(withScope(models, () => info.models?.()) ?? [], REPLY_TOKENS + GRADING_TOKENS),
    );
  }

  add({ sample, solved, scores }: Standing): void {
    this.#solver.add(sample, solved?.error ? undefined : solved?.events);
    this.#scorers.forEach((part, index) => {
      const { scored } = scores[index] ?? {};
      part.add(sample, scored?.error ? undefined : scored?.events);
    });
  }

  async usage(): Promise<Usage> {
    const parts = await withScope(this.task.models, () =>
      Promise.all([this.#solver, ...this.#scorers].map((part) => part.usage())),
    );
    return parts.reduce(sumUsage, NO_USAGE);
  }
}
