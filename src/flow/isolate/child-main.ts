import { messageOf } from "../../core/errors.js";
import type { TaskProgress } from "../../eval/run/report.js";
import { reloadSpec } from "../load/load-spec.js";
import { settle, withLogDir } from "../resolve/settle.js";
import { sweep } from "../run/sweep.js";
import { ORIGIN, type PlacedTask } from "../spec/normalise.js";
import type { FromChild, Job } from "./child.js";

const PROGRESS_MS = 100;

const send = (message: FromChild): Promise<unknown> => new Promise((sent) => process.send?.(message, sent));
const controller = new AbortController();

async function perform({ mode, options, source, data }: Job): Promise<unknown> {
  const tasks = data?.spec.tasks?.map((task, index) => ({ ...task, [ORIGIN]: data.origins[index] }) as PlacedTask);
  const assembled = data ? { ...source, spec: { ...data.spec, tasks } } : await reloadSpec(source);
  let latest: readonly TaskProgress[] | undefined;
  const flush = (): void => {
    if (latest) void send({ kind: "onProgress", value: latest });
    latest = undefined;
  };
  setInterval(flush, PROGRESS_MS).unref();
  return sweep(withLogDir(settle(assembled, process.env.INSPECT_EVAL_MODEL)), mode, {
    ...options,
    signal: controller.signal,
    onProgress(progress) {
      latest = progress;
    },
    onWarning: (value) => void send({ kind: "onWarning", value }),
    onNotice: (value) => void send({ kind: "onNotice", value }),
  }).finally(flush);
}

function failure(error: unknown): FromChild {
  const { name = "Error", stack } = error instanceof Error ? error : {};
  return { kind: "error", value: { name, message: messageOf(error), stack } };
}

// The parent has ended, perhaps by SIGKILL. The journals are safe at any moment.
process.on("disconnect", () => process.exit(1));
process.on("message", async (message: Job | "stop") => {
  if (message === "stop") return controller.abort();
  await send(await perform(message).then((value): FromChild => ({ kind: "result", value }), failure));
  process.exit(0);
});
