import { join } from "node:path";
import { keyOf } from "../../core/hash.js";
import { Journal } from "../../jobs/journal.js";
import { Stopped } from "../../models/ledger.js";
import { ask, type Question } from "../ask.js";
import { roleOf } from "../config/config.js";
import { identity } from "../prompts/agent.js";
import type { Run } from "../run.js";

/** The questions and answers of one seed, kept in a journal until its colony is in the dish. */
export class Seeding {
  private constructor(
    private readonly journal: Journal,
    readonly run: Run,
  ) {}

  static async open(folder: string, run: Run): Promise<Seeding> {
    return new Seeding(await Journal.open(join(folder, "journal.jsonl"), "write"), run);
  }

  /** Does `work` once for each `subject`, however often the seed is resumed. Throws `Stopped` if the run has. */
  async once<T>(subject: unknown, work: () => Promise<T>): Promise<T> {
    const outcome = await this.run.unit(this.journal, keyOf(subject), work);
    if (!outcome) throw new Stopped(this.run.stop ?? { reason: "interrupted", message: "Interrupted." });
    if (outcome.ok) return outcome.value;
    throw new Error(`${outcome.problem} No colony was made. Run the same command to go on from here.`);
  }

  /** Asks the decomposition lead. */
  ask<T extends { summary: string }>(
    subject: unknown,
    { prompt, schema }: Pick<Question<T>, "prompt" | "schema">,
  ): Promise<T> {
    const { config } = this.run;
    const lead = roleOf(config, "decomposition_lead");
    return this.once(subject, () => ask({ role: lead.id, system: identity(lead, config), prompt, schema }));
  }

  /** Asks the user, unless they answered before the seed was cut off. */
  async fromUser<T>(subject: unknown, question: () => Promise<T>): Promise<T> {
    const key = keyOf(subject);
    const answer = this.recall<T>(subject) ?? (await question());
    if (!this.journal.succeeded(key)) this.journal.recordOutcome(key, true, JSON.stringify(answer));
    return answer;
  }

  recall<T>(subject: unknown): T | undefined {
    return this.journal.outcome<T>(keyOf(subject))?.data;
  }

  close(): void {
    this.journal.close();
  }
}
