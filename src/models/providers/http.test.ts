import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { parseBaseUrl } from "./base-url.js";
import { poster } from "./http.js";

async function served(answer) {
  const server = createServer(async (request, response) => answer(response, await text(request)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, post: poster(parseBaseUrl(url), (body) => body) };
}

test("the SDK makes of any reply what it makes of it through fetch", async () => {
  let reply: unknown;
  const { url, post } = await served((response) => {
    const bytes = Buffer.from(reply.body);
    response.sendDate = false;
    response.writeHead(reply.status, "", { "Retry-After": "2" }).write(bytes.subarray(0, reply.cut));
    response.end(bytes.subarray(reply.cut));
  });
  const outcome = (fetch) =>
    createOpenAICompatible({ name: "test", baseURL: url, fetch })("model")
      .doGenerate({ prompt: [] })
      .catch((error) => [error.name, error.message, error.statusCode, error.responseBody, error.responseHeaders]);
  const words = fc.string({ unit: "grapheme" });
  const body = fc.oneof(
    words,
    words.map((message) => JSON.stringify({ error: { message } })),
    words.map((content) => JSON.stringify({ choices: [{ message: { content }, finish_reason: "stop" }] })),
  );
  const replies = fc.record({ body, cut: fc.nat(60), status: fc.constantFrom(200, 204, 299, 300, 429, 500) });
  await fc.assert(
    fc.asyncProperty(replies, async (each) => {
      reply = each;
      expect(await outcome(post)).toEqual(await outcome(fetch));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("a reply that is cut off is a failure", async () => {
  const { url, post } = await served((response) => response.write("{}", () => response.destroy()));
  await expect(post(url, { body: "" })).rejects.toMatchObject({ code: "UND_ERR_SOCKET" });
});

test("a request that is given up while it connects is never sent", async () => {
  const bodies = [];
  const { url, post } = await served((response, body) => response.end(`${bodies.push(body)}`));
  const stop = new AbortController();
  const giveUp = () => stop.abort("given up");
  subscribe("undici:client:beforeConnect", giveUp);
  await expect(post(url, { body: "first", signal: stop.signal })).rejects.toBe("given up");
  unsubscribe("undici:client:beforeConnect", giveUp);
  await post(url, { body: "second" });
  await post(url, { body: "third" });
  expect(bodies).toEqual(["second", "third"]);
});
