import type { Command } from "commander";
import { wholeNumber } from "./flags.js";
import { interruptSignal } from "./interrupt.js";
import { queueOption } from "./model-flags.js";
import { notice, warn } from "./output.js";

const DEFAULT_CONCURRENCY = 25;

export function addWorker(parent: Command): void {
  parent
    .command("worker")
    .description("run the units of scans, evaluations and sweeps from a queue, in a copy of their project")
    .addOption(queueOption("the Redis server to take work from").makeOptionMandatory())
    .option("--concurrency <n>", "transcripts, samples or Python tasks in flight", wholeNumber(1), DEFAULT_CONCURRENCY)
    .option("--debug", "show stack traces")
    .action(async ({ queue, concurrency }) => {
      const signal = interruptSignal();
      const { work } = await import("../jobs/queue/worker.js");
      await work({ queue, concurrency, signal, onNotice: notice, onWarning: warn });
    });
}
