import type { Worker } from "bullmq";
import { messageOf } from "../../core/errors.js";
import { VERSION } from "../../core/version.js";
import { Thread } from "../thread.js";
import { briefly, type Connection, listen, purge } from "./connection.js";
import type { Keeper } from "./keeper.js";
import { parsePacket } from "./link.js";
import { type Announcement, KEYS, PATIENCE_BEATS, PROTOCOL, QUEUE_NAME, UNCHECKED } from "./protocol.js";
import { Relay } from "./relay.js";
import type { Slots } from "./slots.js";

/** What the shifts of one worker share. */
export interface Workplace {
  connection: Connection;
  keeper: Keeper;
  slots: Slots;
  onNotice(message: string): void;
  onWarning(message: string): void;
}

/** The coordinator counts the deaths that a task was there for. BullMQ would also count those that it only waited through. */
const MOST_STALLS = 1000;

/**
 * A worker's time with one run. The run's code is loaded on a thread of its own, so that it has its own environment,
 * and cannot hold up the renewal of locks.
 */
export class Shift {
  readonly #relay: Relay;
  readonly #running = new Set<Promise<unknown>>();
  readonly #stopListening: () => void;
  readonly #beats: NodeJS.Timeout;
  #thread?: Thread;
  #jobs?: Worker;
  #takesWork = true;
  #done = 0;
  #ending?: Promise<void>;

  constructor(
    private readonly run: string,
    private readonly announcement: Announcement,
    private readonly place: Workplace,
    private readonly onEnd: () => void,
  ) {
    const { redis, onError } = place.connection;
    const transmit = (text: string): void => void redis.rpush(KEYS.inbox(run), text).catch(onError);
    this.#relay = new Relay(place.keeper, transmit, (isResting) => (isResting ? this.#rest() : this.#takeJobs()));
    const { link } = this.#relay;
    this.#stopListening = listen(place.connection, KEYS.outbox(run, link.id), (text) => {
      const packet = parsePacket(text);
      if (packet.end) void this.end();
      else link.accept(packet);
    });
    this.#beats = setInterval(() => redis.status === "ready" && link.beat(), announcement.beatMs);
    void this.#begin();
  }

  #refuse(reason: string): void {
    if (!this.#takesWork) return;
    this.#takesWork = false;
    this.#relay.link.send({ type: "refused", reason });
    this.place.onWarning(`Refusing ${this.announcement.label}. ${reason}`);
    void this.#jobs?.close();
  }

  /** Undefined if no work is to be taken. A thread that has died is replaced, and the code checked again. */
  async #readyThread(): Promise<Thread | undefined> {
    if (!this.#takesWork) return undefined;
    const { program, needsPrices } = this.announcement;
    if (!this.#thread || this.#thread.ended) this.#thread = new Thread({ program, needsPrices }, this.#relay.report);
    const thread = this.#thread;
    await thread.ready.catch((error: Error) => this.#refuse(messageOf(error.cause ?? error)));
    return this.#takesWork ? thread : undefined;
  }

  async #begin(): Promise<void> {
    const { version, protocol, label } = this.announcement;
    if (version !== VERSION || protocol !== PROTOCOL) {
      const [theirs, ours] = [`${version} (protocol ${protocol})`, `${VERSION} (protocol ${PROTOCOL})`];
      this.#refuse(`The run has Inquest ${theirs}, and the worker ${ours}. Install the same on both.`);
    }
    if (!(await this.#readyThread())) return;
    this.#takeJobs();
    this.#relay.link.send({ type: "ready" });
    this.place.onNotice(`Working on ${label}.`);
  }

  #rest(): void {
    void this.#jobs?.close();
    this.place.onWarning(`A model of ${this.announcement.label} cannot be used here. Other workers take it over.`);
  }

  #takeJobs(): void {
    if (!this.#takesWork) return;
    const [{ connection, slots }, { beatMs }] = [this.place, this.announcement];
    this.#jobs = new connection.bullmq.Worker(QUEUE_NAME, ({ id = "" }) => this.#take(id), {
      ...{ connection: connection.redis, prefix: KEYS.prefix(this.run), concurrency: slots.size },
      ...{ lockDuration: (PATIENCE_BEATS - 2) * beatMs, stalledInterval: beatMs, maxStalledCount: MOST_STALLS },
      ...{ runRetryDelay: beatMs, drainDelay: 1, ...UNCHECKED },
    }).on("error", connection.onError);
  }

  async #take(ticket: string, isAlone = false): Promise<void> {
    const delivery = this.place.slots.use(isAlone, async () => {
      const thread = await this.#readyThread();
      return thread && this.#relay.deliver(ticket, isAlone, thread);
    });
    this.#running.add(delivery);
    const answer = await delivery.finally(() => this.#running.delete(delivery));
    if (answer === "grant") this.#done++;
    if (answer === "alone") await this.#take(ticket, true);
  }

  /** Takes no more tasks, finishes those that have begun, and leaves once the coordinator has all that they gave. */
  async drain(): Promise<void> {
    this.#takesWork = false;
    const closed = this.#jobs?.close();
    await Promise.allSettled(this.#running);
    await briefly(Promise.resolve(closed));
    this.#relay.link.send({ type: "bye" });
  }

  /** The run is over, or has given this worker up. */
  end(): Promise<void> {
    this.#ending ??= this.#leave();
    return this.#ending;
  }

  async #leave(): Promise<void> {
    const { connection, onNotice } = this.place;
    this.#takesWork = false;
    clearInterval(this.#beats);
    this.#stopListening();
    await briefly(Promise.resolve(this.#jobs?.close(true)), 500);
    this.#relay.cut();
    await Promise.allSettled(this.#running);
    await this.#thread?.close();
    const tidy = async (): Promise<void> => {
      if (!(await connection.redis.exists(KEYS.announcement(this.run)))) await purge(connection.redis, this.run);
    };
    await briefly(tidy());
    if (this.#jobs) onNotice(`Left ${this.announcement.label}, after ${this.#done} of its jobs.`);
    this.onEnd();
  }
}
