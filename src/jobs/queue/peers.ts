import { type Connection, listen } from "./connection.js";
import { endPacket, parsePacket } from "./link.js";
import { type Desk, Peer } from "./peer.js";
import { KEYS, PATIENCE_BEATS } from "./protocol.js";

/** The workers that have answered a run's announcement. */
export class Peers {
  readonly close: () => void;
  /** By link. One that is gone stays, so that it is never heard again. */
  readonly #all = new Map<string, Peer>();
  /** The models that have failed on the last worker that was left to try them. */
  readonly #unusable = new Set<string>();
  #onEmpty?: () => void;

  constructor(
    private readonly connection: Connection,
    private readonly run: string,
    private readonly desk: Pick<Desk, "ticket" | "warn">,
  ) {
    this.close = listen(connection, KEYS.inbox(run), (text) => this.#receive(text));
    // Nobody could be heard while Redis was away.
    connection.redis.on("ready", () => {
      for (const { link } of this.#present) link.silence = 0;
    });
  }

  get #present(): Peer[] {
    return [...this.#all.values()].filter(({ state }) => state !== "gone");
  }

  get canWork(): boolean {
    return this.#present.some(({ state }) => state !== "refused" && state !== "resting");
  }

  /** A key may be wrong on one host alone. When the last worker fails too, all go back to the run's other models. */
  #excuse(peer: Peer, model: string, reason: string): boolean {
    if (this.#unusable.has(model)) return false;
    if (this.#present.some((other) => other !== peer && (other.state === "ready" || other.state === "loading"))) {
      if (peer.state !== "ready") return true;
      peer.state = "resting";
      peer.link.send({ type: "rest" });
      this.desk.warn(`${reason} Its units go to the other workers.`);
      return true;
    }
    this.#unusable.add(model);
    for (const resting of this.#present.filter(({ state }) => state === "resting")) {
      resting.state = "ready";
      resting.link.send({ type: "resume" });
    }
    return false;
  }

  /** What has become of a link's message: it was acted on, it will be, or it never will. */
  fateOf(link: string, ordinal: number): "heard" | "coming" | "missed" {
    const peer = this.#all.get(link);
    if (peer && ordinal <= peer.link.received) return "heard";
    return peer && peer.state !== "gone" ? "coming" : "missed";
  }

  #push(link: string, packet: string): void {
    this.connection.redis.rpush(KEYS.outbox(this.run, link), packet).catch(this.connection.onError);
  }

  #admit(link: string): Peer {
    const { redis, onError } = this.connection;
    const peer: Peer = new Peer(link, (packet) => this.#push(link, packet), {
      ...this.desk,
      onStored: (store, ordinal) => void redis.hdel(KEYS.replies(store), `${link}:${ordinal}`).catch(onError),
      excuse: (model, reason) => this.#excuse(peer, model, reason),
      onLeave: () => this.#dismiss(peer),
    });
    this.#all.set(link, peer);
    return peer;
  }

  #receive(text: string): void {
    const packet = parsePacket(text);
    const peer = this.#all.get(packet.link) ?? this.#admit(packet.link);
    if (peer.state === "gone") this.#push(packet.link, endPacket(packet.link));
    else peer.link.accept(packet);
  }

  #dismiss(peer: Peer, death?: string): void {
    peer.drop(death);
    if (!this.#onEmpty) this.#push(peer.link.id, endPacket(peer.link.id));
    else if (this.#present.length === 0) this.#onEmpty();
  }

  beat(): void {
    for (const peer of this.#present) {
      peer.link.beat();
      if (peer.link.silence <= PATIENCE_BEATS) continue;
      if (peer.state === "ready") this.desk.warn(`Worker ${peer.name} fell silent. Its units go back on the queue.`);
      this.#dismiss(peer, `The last was ${peer.name}.`);
    }
  }

  /** Tells each that the run is over, and waits until each has stopped writing to Redis. */
  dismissAll(): Promise<void> {
    return new Promise((resolve) => {
      this.#onEmpty = resolve;
      for (const { link } of this.#present) this.#push(link.id, endPacket(link.id));
      if (this.#present.length === 0) resolve();
    });
  }
}
