import { Worker } from "node:worker_threads";
import { messageOf } from "../core/errors.js";
import type { Attempt, Lane } from "../models/ledger.js";
import type { Executor, Host, Task } from "./task.js";
import type { FromThread, Program, ThreadData, ToThread } from "./thread-protocol.js";

const LOST: Attempt = { kind: "failure", message: "Its thread ended.", final: false };

class Thread {
  readonly #worker: Worker;
  readonly #running = new Map<number, { resolve: () => void; reject: (error: unknown) => void }>();
  /** Permits that the thread holds, which must go back if it dies. */
  readonly #held: Lane[] = [];
  #lastTask = 0;
  #ended?: unknown;

  constructor(
    program: Program,
    private readonly host: Host,
  ) {
    const workerData: ThreadData = { program, needsPrices: host.ledger.needsPrices };
    this.#worker = new Worker(new URL("./thread-main.js", import.meta.url), { workerData, execArgv: [] });
    this.#worker.on("message", (message: FromThread) => {
      try {
        this.#receive(message);
      } catch (error) {
        this.#end(error);
      }
    });
    this.#worker.on("error", (cause) => this.#end(new Error(`A worker thread died: ${messageOf(cause)}`, { cause })));
    this.#worker.on("exit", (code) => this.#end(new Error(`A worker thread exited with code ${code}.`)));
    host.signal.addEventListener("abort", () => this.#send({ type: "abort" }));
  }

  get load(): number {
    return this.#running.size;
  }

  #send(message: ToThread): void {
    this.#worker.postMessage(message);
  }

  #end(error: unknown): void {
    this.#ended ??= error;
    for (const lane of this.#held.splice(0)) this.host.ledger.release(lane, LOST);
    for (const { reject } of this.#running.values()) reject(this.#ended);
    this.#running.clear();
  }

  async #acquire(id: number, lane: Lane): Promise<void> {
    const stop = await this.host.ledger.acquire(lane);
    if (!stop) this.#held.push(lane);
    if (this.#ended) this.#end(this.#ended);
    else this.#send({ type: "permit", id, stop });
  }

  #receive(message: FromThread): void {
    const { host } = this;
    switch (message.type) {
      case "acquire":
        void this.#acquire(message.id, message.lane);
        break;
      case "release": {
        const [lane] = this.#held.splice(
          this.#held.findIndex(({ id }) => id === message.lane.id),
          1,
        );
        if (lane) host.ledger.release(lane, message.attempt);
        break;
      }
      case "warn":
        host.ledger.warn(message.message);
        break;
      case "reply":
        host.reply(message.key, message.reply);
        break;
      case "outcome":
        host.outcome(message.key, message.ok, message.json);
        break;
      case "stopped":
        host.stopped(message.stop);
        break;
      case "done":
        this.#running.get(message.id)?.resolve();
        this.#running.delete(message.id);
    }
  }

  run(task: Task<unknown>): Promise<void> {
    if (this.#ended) return Promise.reject(this.#ended);
    return new Promise((resolve, reject) => {
      this.#running.set(++this.#lastTask, { resolve, reject });
      this.#send({ type: "task", id: this.#lastTask, task });
    });
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}

/** Runs tasks on up to `count` threads, each of which builds its own performer and reads its own items. */
export function onThreads<Item>(program: Program, count: number): (host: Host) => Executor<Item> {
  return (host) => {
    const threads: Thread[] = [];
    const idlest = (): Thread => {
      const [least] = threads.toSorted((a, b) => a.load - b.load);
      if (least && (least.load === 0 || threads.length >= count)) return least;
      const fresh = new Thread(program, host);
      threads.push(fresh);
      return fresh;
    };
    return {
      run: (task) => idlest().run(task),
      async close() {
        await Promise.all(threads.map((thread) => thread.close()));
      },
    };
  };
}
