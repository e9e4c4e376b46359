import { type Context, createContext, Script } from "node:vm";
import { InputError } from "./errors.js";
import { isRecord } from "./json.js";
import { shorten } from "./text.js";

const VARIABLE = "INQUEST_PATTERN_SECONDS";
const DEFAULT_SECONDS = 5;
const CHARACTERS_PER_EXTRA_SECOND = 1_000_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

let runner: { context: Context; script: Script } | undefined;

function secondsFor(characters: number): number {
  const seconds = Number(process.env[VARIABLE] || DEFAULT_SECONDS);
  if (!(seconds > 0)) throw new InputError(`${VARIABLE} must be a number of seconds, more than 0.`);
  return seconds + Math.floor(characters / CHARACTERS_PER_EXTRA_SECOND);
}

/** Undefined when the time ran out. No `finally` inside `work` runs then. */
function attempt<T>(work: () => T, seconds: number): { value: T } | undefined {
  runner ??= { context: createContext(), script: new Script("work()") };
  const { context, script } = runner;
  context.work = work;
  try {
    const timeout = Math.min(Math.ceil(seconds * 1000), LONGEST_TIMER_MS);
    return { value: script.runInContext(context, { timeout, displayErrors: false }) as T };
  } catch (error) {
    // It belongs to the script's realm, and so is no `Error` of ours.
    if (isRecord(error) && error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  } finally {
    context.work = undefined;
  }
}

/**
 * Stops synchronous work on `characters` of text once its time is up, which no timer can do. `work` must be safe to
 * repeat, and `explain` gets the limit in words. A call starts a thread (0.1 ms), so put a loop inside, not around.
 */
export function withinTimeLimit<T>(characters: number, work: () => T, explain: (limit: string) => string): T {
  const seconds = secondsFor(characters);
  for (let allowed = seconds; ; allowed *= 2) {
    const before = process.cpuUsage();
    const done = attempt(work, allowed);
    if (done) return done.value;
    // A process that was suspended, or starved by others, has not had its time.
    const { user, system } = process.cpuUsage(before);
    if ((user + system) / 1e6 >= seconds / 2) {
      throw new InputError(`${explain(`the limit of ${seconds} s`)}, or raise ${VARIABLE}.`);
    }
  }
}

/** Runs a user's regular expressions. `running` gives the one that is at work. */
export function withinPatternTime<T>(characters: number, running: () => string, work: () => T): T {
  return withinTimeLimit(
    characters,
    work,
    (limit) =>
      `The pattern "${shorten(running(), 200)}" was stopped at ${limit}. ` +
      "Rewrite any repeats that can match the same text, such as (a+)+ or .*.*",
  );
}
