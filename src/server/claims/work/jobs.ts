import { spawn } from "node:child_process";
import { text } from "node:stream/consumers";
import { InputError, messageOf } from "../../../core/errors.js";
import type { Site } from "../../../site/site.js";
import { argumentsOf, type Command } from "./command.js";

const MOST_MESSAGES = 20_000;
/** The page shows progress and failure in its own way. */
const FOR_TERMINALS = /^(\d+\/\d+, .*\n|error: )/gm;

/** A command in a process of its own, so that it has the dish's `.env` and cannot hold up the pages. */
class Job<Outcome = unknown> {
  /** What it wrote to stderr: its warnings, and why it failed or stopped. */
  messages = "";
  /** Its `--json` document, if it got so far. */
  outcome?: Outcome;
  isRunning = true;
  isStopping = false;
  readonly ended: Promise<void>;
  readonly #child;

  constructor(dir: string, command: Command, input = "") {
    const args = argumentsOf({ ...command, flags: [...command.flags, ["json", true]] });
    this.#child = spawn(process.execPath, args, { cwd: dir, env: { ...process.env, NO_COLOR: "1" } });
    this.#child.stdin.on("error", () => {}).end(input);
    this.#child.stderr.setEncoding("utf8").on("data", (more) => {
      this.messages = (this.messages + more).replace(FOR_TERMINALS, "").slice(-MOST_MESSAGES);
    });
    this.ended = this.#finish();
  }

  async #finish(): Promise<void> {
    try {
      const closed = new Promise((resolve, reject) =>
        this.#child.on("close", (code, signal) => resolve(signal ?? `code ${code}`)).on("error", reject),
      );
      const [output, ending] = await Promise.all([text(this.#child.stdout), closed]);
      if (output) this.outcome = JSON.parse(output);
      else if (!this.isStopping) this.messages ||= `The command ended with ${ending}.`;
    } catch (error) {
      this.messages += messageOf(error);
    }
    this.isRunning = false;
  }

  /** As one Ctrl-C does. A second would end it at once. */
  interrupt(): Promise<void> {
    if (this.isRunning && !this.#child.killed && !this.messages.includes("Ctrl-C again")) this.#child.kill("SIGINT");
    this.isStopping = true;
    return this.ended;
  }
}

/** What the browser has started. */
class Jobs {
  readonly #running = new Set<Job>();
  /** By folder, the last job of each command. */
  readonly #latest = new Map<string, Map<string, Job>>();

  constructor(site: Site) {
    site.onClose(() => Promise.all([...this.#running].map((job) => job.interrupt())));
  }

  in(dir: string): Map<string, Job> {
    const jobs = this.#latest.get(dir) ?? new Map();
    this.#latest.set(dir, jobs);
    return jobs;
  }

  #track<Outcome>(job: Job<Outcome>): Job<Outcome> {
    this.#running.add(job);
    void job.ended.then(() => this.#running.delete(job));
    return job;
  }

  /** For a command that calls no model, and that the browser waits for. */
  async run<Outcome>(dir: string, command: Command, input?: string): Promise<Outcome & { messages: string }> {
    const job = this.#track(new Job<Outcome>(dir, command, input));
    await job.ended;
    if (!job.outcome) throw new InputError(job.messages.trim());
    return { ...job.outcome, messages: job.messages.trim() };
  }

  /** It goes on when the page is closed. A second click must not spend a second budget. */
  start(dir: string, command: Command): void {
    if (this.in(dir).get(command.name)?.isRunning)
      throw new InputError(`A ${command.name} from the browser is running here. Wait for it to end, or stop it.`);
    for (const [name, { isRunning }] of this.in(dir)) if (!isRunning) this.in(dir).delete(name);
    this.in(dir).set(command.name, this.#track(new Job(dir, command)));
  }
}

const makeJobs = (site: Site): Jobs => new Jobs(site);
export const jobsOf = (site: Site): Jobs => site.keep(makeJobs);
