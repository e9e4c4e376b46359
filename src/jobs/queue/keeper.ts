import type { UnitRecord } from "../../models/usage.js";
import type { Connection } from "./connection.js";
import { KEYS } from "./protocol.js";

/** How long a reply waits for its run to be resumed. */
const KEPT_SECONDS = 7 * 24 * 3600;

/** A reply, with the message that it also went in. */
export interface Kept {
  link: string;
  ordinal: number;
  key: string;
  reply: UnitRecord;
}

/**
 * Holds each reply twice until a coordinator takes it: in Redis, in case this worker goes, and here, in case Redis
 * comes back empty.
 */
export class Keeper {
  /** By Redis key, and then by field. */
  readonly #kept = new Map<string, Map<string, string>>();
  #connections = 0;

  constructor(private readonly connection: Connection) {
    connection.redis.on("ready", () => {
      this.#connections++;
      for (const [hash, fields] of this.#kept) for (const [field, json] of fields) this.#put(hash, field, json);
    });
  }

  #put(hash: string, field: string, json: string): void {
    const { redis, onError } = this.connection;
    // A pipeline would hide a refusal, such as that of a full server, among its results.
    Promise.all([redis.hset(hash, field, json), redis.expire(hash, KEPT_SECONDS)]).catch(onError);
  }

  keep(store: string, kept: Kept): void {
    const [hash, field, json] = [KEYS.replies(store), `${kept.link}:${kept.ordinal}`, JSON.stringify(kept)];
    this.#kept.set(hash, (this.#kept.get(hash) ?? new Map()).set(field, json));
    this.#put(hash, field, json);
  }

  /** Forgets those that have been taken. */
  async prune(): Promise<void> {
    for (const [hash, fields] of [...this.#kept]) {
      const [asked, connections] = [[...fields.keys()], this.#connections];
      const left = new Set(await this.connection.redis.hkeys(hash));
      // After a new connection, a reply may be missing because Redis lost it.
      if (connections !== this.#connections) return;
      for (const field of asked) if (!left.has(field)) fields.delete(field);
      if (fields.size === 0) this.#kept.delete(hash);
    }
  }
}

/** The replies that Redis holds for a store, each worker's in the order that they came. */
export async function keptReplies(
  { redis, onError }: Connection,
  store: string,
): Promise<(Kept & { remove(): void })[]> {
  const hash = KEYS.replies(store);
  return Object.entries(await redis.hgetall(hash))
    .map(([field, json]) => ({
      ...(JSON.parse(json) as Kept),
      remove: () => void redis.hdel(hash, field).catch(onError),
    }))
    .sort((a, b) => a.link.localeCompare(b.link) || a.ordinal - b.ordinal);
}
