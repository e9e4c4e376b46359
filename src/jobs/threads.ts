import { Delegation } from "./delegation.js";
import type { Executor, Host } from "./task.js";
import { Thread } from "./thread.js";
import type { Program } from "./thread-protocol.js";

/** A task that waits for a model should end before its objects outlive the young heap, while a quick one needs little. */
const youngMegabytes = (tasks: number): number => Math.min(96, Math.max(12, Math.floor(tasks)));

function threadFor(program: Program, host: Host, tasks: number): Thread {
  const delegation = new Delegation(host, (permit) => thread.send(permit));
  const thread = new Thread(
    { program, needsPrices: host.ledger.needsPrices },
    (report) => delegation.receive(report),
    () => delegation.end(),
    { maxYoungGenerationSizeMb: youngMegabytes(tasks) },
  );
  host.signal.addEventListener("abort", () => thread.send({ type: "abort" }));
  return thread;
}

/** Runs `concurrency` tasks at once on up to `count` threads, each of which builds its own performer and reads its own items. */
export function onThreads<Item>(program: Program, count: number, concurrency: number): (host: Host) => Executor<Item> {
  return (host) => {
    const threads: Thread[] = [];
    let lastTask = 0;
    const idlest = (): Thread => {
      const [least] = threads.toSorted((a, b) => a.load - b.load);
      if (least && (least.load === 0 || threads.length >= count)) return least;
      const fresh = threadFor(program, host, concurrency / count);
      threads.push(fresh);
      return fresh;
    };
    return {
      run: (task) => idlest().run(++lastTask, task),
      async close() {
        await Promise.all(threads.map((thread) => thread.close()));
      },
    };
  };
}
