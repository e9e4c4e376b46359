import { setMaxListeners } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import type { Stop } from "../models/ledger.js";
import { Outbox } from "./outbox.js";
import { type Host, type Performer, perform } from "./task.js";
import { type FromThread, TASKS_A_POST, type ThreadData, type ToThread } from "./thread-protocol.js";

const { program, needsPrices } = workerData as ThreadData;
// A success may wait in it. If that is lost it costs nothing, as the replies behind it have gone ahead.
const outbox = new Outbox<FromThread>((batch) => parentPort?.postMessage(batch), 2 * TASKS_A_POST);
const send = (message: FromThread): void => outbox.sendNow(message);
process.on("exit", () => outbox.flush());

const abandon = new AbortController();
setMaxListeners(0, abandon.signal);
const permits = new Map<number, (stop?: Stop) => void>();
let lastPermit = 0;

const hostOf = (id: number): Host => ({
  signal: abandon.signal,
  ledger: {
    needsPrices,
    acquire: (lane) =>
      new Promise((resolve) => {
        permits.set(++lastPermit, resolve);
        send({ id, type: "acquire", permit: lastPermit, lane });
      }),
    release: (lane, attempt) => send({ id, type: "release", lane, attempt }),
    warn: (message) => send({ id, type: "warn", message }),
  },
  // It leaves with the release of its permit, which follows at once.
  reply: (key, reply) => outbox.add({ id, type: "reply", key, reply }),
  outcome: (key, ok, json) => outbox[ok ? "add" : "sendNow"]({ id, type: "outcome", key, ok, json }),
  stopped: (stop) => send({ id, type: "stopped", stop }),
});

const module = await import(new URL(program.module, new URL("..", import.meta.url)).href);
const performer = (await module[program.export](program.args)) as Performer<unknown>;

async function receive(message: ToThread): Promise<void> {
  if (message.type === "abort") abandon.abort();
  else if (message.type === "permit") {
    permits.get(message.permit)?.(message.stop);
    permits.delete(message.permit);
  } else {
    await perform(performer, message.task, hostOf(message.id));
    // What a thread has printed but not yet handed over is lost when it is ended.
    for (const stream of [process.stdout, process.stderr]) {
      if (stream.writableLength > 0) await new Promise((resolve) => stream.write("", resolve));
    }
    outbox.add({ type: "done", id: message.id });
  }
}

parentPort?.on("message", (batch: string) => {
  // A rejection here ends the thread with an error, which the pool reports.
  for (const message of JSON.parse(batch) as ToThread[]) void receive(message);
});
send({ type: "ready" });
