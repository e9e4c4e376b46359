import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { InputError } from "../../core/errors.js";
import { randomId } from "../../core/hash.js";
import { VERSION } from "../../core/version.js";
import { briefly, type Connection, connect, liveRuns, purge } from "./connection.js";
import { keptReplies } from "./keeper.js";
import { Peers } from "./peers.js";
import { type Announcement, KEYS, PATIENCE_BEATS, PROTOCOL, QUEUE_NAME, UNCHECKED } from "./protocol.js";
import { Station, type Stations } from "./station.js";
import type { Store, Ticket } from "./ticket.js";

export interface QueuedRun extends Pick<Announcement, "program" | "needsPrices" | "label"> {
  url: string;
  warn(message: string): void;
}

const DEFAULT_PATIENCE_SECONDS = 15;
const JOB_OPTIONS = { attempts: 3, removeOnComplete: true, removeOnFail: true };

function beatMs(): number {
  const seconds = Number(process.env.INQUEST_QUEUE_PATIENCE || DEFAULT_PATIENCE_SECONDS);
  if (seconds >= 1 && seconds <= 3600) return Math.round((1000 * seconds) / PATIENCE_BEATS);
  throw new InputError("INQUEST_QUEUE_PATIENCE must be a number of seconds, from 1 to 3600.");
}

/** A run's own queue. All that it puts in Redis, it can put there again. */
class Coordinator implements Stations {
  readonly #id = randomId();
  readonly #queue: Queue;
  readonly #peers: Peers;
  readonly #tickets = new Map<string, Ticket>();
  readonly #stores = new Set<Store>();
  readonly #closing = new AbortController();
  #idleBeats = 0;

  constructor(
    private readonly connection: Connection,
    private readonly announcement: Announcement,
    private readonly warn: (message: string) => void,
  ) {
    const { bullmq, redis, onError } = connection;
    const options = { connection: redis, prefix: KEYS.prefix(this.#id), streams: { events: { maxLen: 100 } } };
    this.#queue = new bullmq.Queue(QUEUE_NAME, { ...options, ...UNCHECKED }).on("error", onError);
    this.#peers = new Peers(connection, this.#id, { ticket: (id) => this.#tickets.get(id), warn });
    void this.#beatUntilClosed();
  }

  async #beatUntilClosed(): Promise<void> {
    const { signal } = this.#closing;
    while (!signal.aborted) {
      await this.#beat().catch(this.connection.onError);
      await sleep(this.announcement.beatMs, undefined, { signal }).catch(() => {});
    }
  }

  /** While Redis is away this waits at its first command, so that no worker is blamed for the silence. */
  async #beat(): Promise<void> {
    const { redis, address } = this.connection;
    const lifetime = PATIENCE_BEATS * this.announcement.beatMs;
    await Promise.all([
      redis.set(KEYS.announcement(this.#id), JSON.stringify(this.announcement), "PX", lifetime),
      redis.sadd(KEYS.runs, this.#id),
    ]);
    if (this.#closing.signal.aborted) return;
    this.#peers.beat();
    const waiting = [...this.#tickets.values()].filter(({ isWaiting }) => isWaiting);
    this.#idleBeats = waiting.length === 0 || this.#peers.canWork ? 0 : this.#idleBeats + 1;
    if (this.#idleBeats === 2)
      this.warn(`Waiting for a worker on ${address}. Start one in a copy of this project: inquest worker --queue URL`);
    // BullMQ ignores a job that it has, so this puts back only those that Redis lost or a worker let go.
    await this.#enqueue(waiting);
    for (const store of this.#stores) await this.#salvage(store);
  }

  async #enqueue(tickets: readonly Ticket[]): Promise<void> {
    if (tickets.length === 0) return;
    await this.#queue.addBulk(
      tickets.map(({ id }) => ({ name: "task", data: {}, opts: { jobId: id, ...JOB_OPTIONS } })),
    );
  }

  async #salvage(store: Store): Promise<void> {
    for (const { link, ordinal, key, reply, remove } of await keptReplies(this.connection, store.id)) {
      const fate = this.#peers.fateOf(link, ordinal);
      if (fate === "coming" || !this.#stores.has(store)) continue;
      if (fate === "missed") store.salvage(key, reply);
      remove();
    }
  }

  station<Item>(store: Store<Item>): Station<Item> {
    this.#stores.add(store);
    return new Station(store, {
      post: (ticket) => {
        const forget = (): boolean => this.#tickets.delete(ticket.id);
        this.#tickets.set(ticket.id, ticket);
        ticket.settled.then(forget, forget);
        this.#enqueue([ticket]).catch(this.connection.onError);
      },
      salvage: () => this.#salvage(store),
      onClose: () => this.#stores.delete(store),
    });
  }

  async close(): Promise<void> {
    const { redis } = this.connection;
    this.#closing.abort();
    await briefly(Promise.all([redis.del(KEYS.announcement(this.#id)), this.#peers.dismissAll()]), 2000);
    this.#peers.close();
    await briefly(Promise.all([this.#queue.close(), purge(redis, this.#id).then(() => liveRuns(redis))]));
    redis.disconnect();
  }
}

/** Finds what would keep a queue from being used, before a run writes anything. */
export async function checkQueue(url: string): Promise<void> {
  beatMs();
  (await connect(url, () => {})).redis.disconnect();
}

/** Announces a run to the workers for as long as `use` takes, and then leaves nothing of it in Redis. */
export async function withQueue<T>({ url, warn, ...run }: QueuedRun, use: (queue: Stations) => Promise<T>): Promise<T> {
  const announcement = { ...run, version: VERSION, protocol: PROTOCOL, beatMs: beatMs() };
  const coordinator = new Coordinator(await connect(url, warn), announcement, warn);
  try {
    return await use(coordinator);
  } finally {
    await coordinator.close();
  }
}
