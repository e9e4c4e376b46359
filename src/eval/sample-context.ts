import { AsyncLocalStorage } from "node:async_hooks";
import { InputError } from "../core/errors.js";
import type { Event } from "../core/event.js";
import { randomId } from "../core/hash.js";
import type { Score } from "../core/score.js";
import type { Limits } from "./limits.js";
import type { Sandbox } from "./sandboxes/sandbox.js";
import type { TaskState } from "./state.js";

/** What solvers, tools and scorers take from the sample that they run in. */
export interface SampleContext {
  events: Event[];
  spanId?: string;
  /** When the sample began, by `performance.now()`. */
  began: number;
  limits: Limits;
  /** Fires when the sample's work is to be given up. */
  signal: AbortSignal;
  sandbox(): Sandbox;
  /** Runs the task's scorers on a state, for an agent that may try again. */
  score?(state: TaskState): Promise<(Score | undefined)[]>;
}

const storage = new AsyncLocalStorage<SampleContext>();

export function sampleContext(): SampleContext | undefined {
  return storage.getStore();
}

export function inSample<T>(context: SampleContext, work: () => T): T {
  return storage.run(context, work);
}

/** The sandbox of the sample that is running. */
export function sandbox(): Sandbox {
  const context = sampleContext();
  if (!context) throw new InputError("sandbox() works only inside a solver, tool or scorer.");
  return context.sandbox();
}

type Unstamped<E> = E extends unknown ? Omit<E, "timestamp"> : never;

/** Adds an event to the sample's log, and returns it, so that what comes of it can be filled in. */
export function record<const E extends Unstamped<Event>>(event: E): Extract<Event, { event: E["event"] }> {
  const context = sampleContext();
  const working_start = context ? (performance.now() - context.began) / 1000 : 0;
  const stamped = {
    uuid: randomId(),
    span_id: context?.spanId,
    timestamp: new Date().toISOString(),
    working_start,
    ...event,
  };
  context?.events.push(stamped as Event);
  return stamped as never;
}

/** Groups the events of `work`, as viewers and timelines show them. */
export async function inSpan<T>(name: string, type: string, work: () => T | Promise<T>): Promise<T> {
  const context = sampleContext();
  if (!context) return work();
  const id = randomId();
  return inSample({ ...context, spanId: id }, async () => {
    record({ event: "span_begin", id, parent_id: context.spanId, type, name });
    try {
      return await work();
    } finally {
      record({ event: "span_end", id });
    }
  });
}
