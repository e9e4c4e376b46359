import { once } from "node:events";
import { createServer } from "node:tls";
import { expect, onTestFinished, test, vi } from "vitest";
import { connect } from "../../src/jobs/queue/connection.js";
import { withQueue } from "../../src/jobs/queue/coordinator.js";
import { unfitness } from "../../src/jobs/queue/server-check.js";
import { until } from "../support/cluster.js";
import { freePort, redisServer } from "../support/redis.js";

async function server() {
  const redis = await redisServer();
  onTestFinished(redis.close);
  return redis;
}

test.each(["rediss", "REDISS"])("%s:// names its host in the TLS handshake", async (scheme) => {
  const names = [];
  const SNICallback = (name, done) => done(new Error(`No certificate for ${names.push(name)}.`));
  const tls = createServer({ SNICallback }).listen(0, "localhost");
  onTestFinished(() => void tls.close());
  await once(tls, "listening");
  await expect(connect(`${scheme}://localhost:${tls.address().port}`, () => {})).rejects.toThrow("cannot be used");
  expect(names).toEqual(["localhost"]);
});

test("a server that evicts keys is one warning, and nothing is printed", async () => {
  const [{ url, client }, warnings, printed] = [await server(), [], vi.spyOn(console, "warn")];
  await client.config("SET", "maxmemory-policy", "volatile-lru");
  const run = { url, warn: (message) => warnings.push(message), label: "a run" };
  await withQueue(run, () => until(async () => (await client.keys("*:meta")).length > 0));
  expect([warnings, printed.mock.calls]).toEqual([[expect.stringMatching(/volatile-lru.*noeviction/)], []]);
});

test("a replica is refused, and a primary that becomes one is connected to again", async () => {
  const { url, client } = await server();
  const { redis } = await connect(url, () => {});
  onTestFinished(() => redis.disconnect());
  await client.replicaof("127.0.0.1", await freePort());
  await expect(connect(url, () => {})).rejects.toThrow("it is a replica");
  const again = once(redis, "reconnecting");
  await expect(redis.set("a", "b")).rejects.toThrow("READONLY");
  await again;
});

test.each([
  ["redis_version:7.0.15\r\nredis_mode:cluster\r\n", /cluster mode/],
  ["redis_version:7.2.4\r\nserver_mode:sentinel\r\n", /sentinel mode/],
  ["redis_version:6.0.16\r\nredis_mode:standalone\r\n", /version 6.0/],
])("a server that reports %j is unfit", (info, reason) => {
  expect(unfitness(info)).toMatch(reason);
});
