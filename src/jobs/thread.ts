import { type ResourceLimits, Worker } from "node:worker_threads";
import { messageOf } from "../core/errors.js";
import { Outbox } from "./outbox.js";
import type { Task } from "./task.js";
import { type FromThread, type Report, TASKS_A_POST, type ThreadData, type ToThread } from "./thread-protocol.js";

/** Waits under this id for the performer to be built. Tasks count from 1. */
const START = 0;

/** A thread that builds a program's performer, and runs the tasks that it is given side by side. */
export class Thread {
  /** Fails if the performer cannot be built. */
  readonly ready: Promise<void>;
  /** Why it ended, once it has. */
  ended?: unknown;
  readonly #worker: Worker;
  // Text crosses to a thread, and is parsed there, in less time than objects are cloned.
  readonly #outbox = new Outbox<ToThread>((batch) => this.#worker.postMessage(JSON.stringify(batch)), TASKS_A_POST);
  readonly #awaited = new Map<number, { resolve: () => void; reject: (error: unknown) => void }>();

  constructor(
    workerData: ThreadData,
    onReport: (report: Report & { id: number }) => void,
    private readonly onEnd?: () => void,
    resourceLimits?: ResourceLimits,
  ) {
    this.ready = this.#await(START);
    this.ready.catch(() => {});
    this.#worker = new Worker(new URL("./thread-main.js", import.meta.url), {
      workerData,
      execArgv: [],
      resourceLimits,
    });
    this.#worker.on("message", (batch: FromThread[]) => {
      try {
        for (const message of batch) {
          if (message.type === "ready") this.#settle(START);
          else if (message.type === "done") this.#settle(message.id);
          else onReport(message);
        }
      } catch (error) {
        this.#end(error);
      }
    });
    this.#worker.on("error", (cause) => this.#end(new Error(`A worker thread died: ${messageOf(cause)}`, { cause })));
    this.#worker.on("exit", (code) => this.#end(new Error(`A worker thread exited with code ${code}.`)));
  }

  /** Tasks in flight. */
  get load(): number {
    return this.#awaited.size - Number(this.#awaited.has(START));
  }

  #await(id: number): Promise<void> {
    return new Promise((resolve, reject) => this.#awaited.set(id, { resolve, reject }));
  }

  #settle(id: number): void {
    this.#awaited.get(id)?.resolve();
    this.#awaited.delete(id);
  }

  #end(error: unknown): void {
    this.ended ??= error;
    this.onEnd?.();
    for (const { reject } of this.#awaited.values()) reject(this.ended);
    this.#awaited.clear();
  }

  send(message: ToThread): void {
    this.#outbox.sendNow(message);
  }

  run(id: number, task: Task<unknown>): Promise<void> {
    if (this.ended) return Promise.reject(this.ended);
    this.#outbox.add({ type: "task", id, task });
    return this.#await(id);
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}
