import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { codeOf, InputError, messageOf } from "../../core/errors.js";
import { KEYS } from "./protocol.js";
import { evictionPolicy, unfitness } from "./server-check.js";

export interface Connection {
  bullmq: typeof import("bullmq");
  redis: Redis;
  /** The server, without a login. */
  address: string;
  /** Reports a command that failed. What depends on it is sent again later. */
  onError(error: unknown): void;
}

async function packages() {
  try {
    return { bullmq: await import("bullmq"), ioredis: await import("ioredis") };
  } catch (error) {
    if (!String(codeOf(error)).endsWith("MODULE_NOT_FOUND")) throw error;
    throw new InputError(
      "A queue needs two more packages. Install them beside Inquest: npm install bullmq@6 ioredis@6",
    );
  }
}

function addressOf(url: unknown): string {
  const parsed = typeof url === "string" && URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.hostname && /^rediss?:$/.test(parsed.protocol) && /^(\/\d*)?$/.test(parsed.pathname))
    return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
  // What was given is not shown, since it may hold a password.
  throw new InputError("The queue must be a URL such as redis://HOST:PORT, or rediss://USER:PASSWORD@HOST:PORT/DB.");
}

/** ioredis names no host in its handshake, and hosted servers need that to pick a certificate. */
function tlsOf(address: string): { servername?: string } | undefined {
  const { protocol, hostname } = new URL(address);
  if (protocol !== "rediss:") return undefined;
  return isIP(hostname.replace(/^\[|\]$/g, "")) ? {} : { servername: hostname };
}

/** Fails at once if Redis cannot be used. After that, commands wait for it through any outage. */
export async function connect(url: string, warn: (message: string) => void): Promise<Connection> {
  const address = addressOf(url);
  const { bullmq, ioredis } = await packages();
  let hasStarted = false;
  const redis = new ioredis.Redis(url, {
    ...{ lazyConnect: true, maxRetriesPerRequest: null, keepAlive: 10_000, tls: tlsOf(address) },
    // After a failover the old primary keeps its connections, and only a new one finds its successor.
    reconnectOnError: ({ message }) => message.startsWith("READONLY"),
    retryStrategy: (tries) => (hasStarted ? Math.min(50 * tries, 500) : null),
  });
  let cause: unknown;
  redis.on("error", (error) => {
    cause ??= error;
  });
  try {
    await redis.connect();
    const info = await redis.info();
    const [problem, policy] = [unfitness(info), evictionPolicy(info)];
    if (cause || problem) throw cause ?? new Error(problem);
    if (policy) warn(`Redis at ${address} may drop paid replies (${policy}). Set its maxmemory-policy to noeviction.`);
  } catch (error) {
    redis.disconnect();
    const reason = messageOf(cause ?? error).replace(/\.$/, "");
    throw new InputError(`Redis at ${address} cannot be used: ${reason}. Check that it runs, and the queue's URL.`);
  }
  hasStarted = true;
  let isDown = false;
  redis.on("reconnecting", () => {
    if (!isDown) warn(`Redis at ${address} is out of reach. Waiting for it.`);
    isDown = true;
  });
  redis.on("ready", () => {
    isDown = false;
  });
  const said = new Set<string>();
  const onError = (error: unknown): void => {
    // Only the server's own refusals are news: a lost connection is told above.
    const code = error instanceof Error && error.name === "ReplyError" && /^[A-Z]+ /.exec(error.message)?.[0];
    if (!code || said.has(code)) return;
    said.add(code);
    warn(`Redis at ${address} refuses a command, which is tried again: ${messageOf(error)}`);
  };
  return { bullmq, redis, address, onError };
}

/** Hands over the texts that are pushed on a list, until the function that it returns is called. */
export function listen({ redis, onError }: Connection, key: string, onText: (text: string) => void): () => void {
  const reader = redis.duplicate({ lazyConnect: false }).on("error", onError);
  let isOpen = true;
  void (async () => {
    while (isOpen) {
      const batch = await Promise.all([reader.blpop(key, 5), reader.lpop(key, 64)]).catch((error: unknown) => {
        onError(error);
        return sleep(200, undefined, { ref: false });
      });
      const [first, more] = batch ?? [];
      for (const text of [...(first?.slice(1) ?? []), ...(more ?? [])]) if (isOpen) onText(text);
    }
  })();
  return () => {
    isOpen = false;
    reader.disconnect();
  };
}

/** Removes all of a run from Redis, but for the replies that no journal has yet. */
export async function purge(redis: Redis, run: string): Promise<void> {
  for await (const keys of redis.scanStream({ match: `${KEYS.prefix(run)}:*`, count: 1000 })) {
    if (keys.length > 0) await redis.unlink(keys);
  }
  await redis.srem(KEYS.runs, run);
}

/** The runs that are announced. Those whose announcement has lapsed are removed. */
export async function liveRuns(redis: Redis): Promise<string[]> {
  const runs = await redis.smembers(KEYS.runs);
  const found = await Promise.all(runs.map((run) => redis.exists(KEYS.announcement(run))));
  for (const run of runs.filter((_, index) => !found[index])) await purge(redis, run);
  return runs.filter((_, index) => found[index]);
}

/** Waits for tidying up, which must not hang on a server that is away. */
export async function briefly(work: Promise<unknown>, ms = 3000): Promise<void> {
  const over = new AbortController();
  await Promise.race([work, sleep(ms, undefined, { signal: over.signal })]).catch(() => {});
  over.abort();
}
