import { Worker } from "node:worker_threads";
import { messageOf, type Parsed } from "../../core/errors.js";
import { Semaphore } from "../../core/semaphore.js";

export type ParseRequest = { pdf: Uint8Array } | { html: string; articleOnly: boolean };
export type Extracted = { title?: string; text: string };

const PARSE_LIMITS = { seconds: 60, megabytes: 1024 };

/** Memory is known only for the whole process, so it must be one document's alone. */
const turn = new Semaphore(1);

/** Parses a document on a thread that can be ended, since a small file can unpack to gigabytes or take hours. */
export function parseApart(request: ParseRequest, { seconds, megabytes } = PARSE_LIMITS): Promise<Parsed<Extracted>> {
  return turn.use(async () => {
    const [before, deadline] = [process.memoryUsage.rss(), performance.now() + seconds * 1000];
    const main = new URL("../../../dist/claims/evidence/parse-main.js", import.meta.url);
    const worker = new Worker(main, { workerData: request, execArgv: [] });
    let watch: NodeJS.Timeout | undefined;
    try {
      return await new Promise<Parsed<Extracted>>((resolve) => {
        const fail = (problem: string): void => resolve({ ok: false, problem });
        const tooLarge = `it takes over the limit of ${megabytes} MB of memory`;
        watch = setInterval(() => {
          if (process.memoryUsage.rss() - before > megabytes * 2 ** 20) fail(tooLarge);
          if (performance.now() > deadline) fail(`it takes over the limit of ${seconds} s`);
        }, 50);
        worker.once("message", (value) => resolve({ ok: true, value }));
        worker.on("error", (error) => fail(messageOf(error).replace(/\.$/, "")));
        worker.once("exit", () => fail("its parser stopped"));
      });
    } finally {
      clearInterval(watch);
      await worker.terminate();
    }
  });
}
