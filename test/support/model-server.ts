import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { PROTOCOLS } from "./model-server-wire.js";

const ROUTES = [
  ["chat", /^(?:\/[\w-]+)*\/chat\/completions$/],
  ["responses", /^\/v1\/responses$/],
  ["anthropic", /^\/v1\/messages$/],
  ["google", /^\/v1(?:beta|alpha)?\/models\/(.+):generateContent$/],
];

function send(response, status, body, headers) {
  response.writeHead(status, { "content-type": "application/json", ...headers });
  response.end(typeof body === "string" ? body : JSON.stringify(body));
}

/**
 * A scripted stand-in for the vendors' APIs, on loopback.
 *
 * `script` gets `{ protocol, path, model, body, headers, prompt, messages: [{ role, text }], index }`, where `protocol`
 * is "chat", "responses", "anthropic" or "google". It returns, or resolves to, one of:
 * - the reply's text;
 * - `{ text?, reasoning?, toolCalls?: [{ name, arguments }], refusal?, finish?, usage? }`. `finish` is "stop", "length",
 *   "content_filter" or the vendor's own word. `usage` is `{ input, output, cached? }`, where `input` includes `cached`.
 *   It defaults to a token per four characters, and null leaves it out;
 * - `{ status, headers?, body? }`. A string body is sent as it is;
 * - `{ reset: true }`, which drops the connection.
 */
export async function modelServer(script) {
  const requests = [];
  let inFlight = 0;
  let maxInFlight = 0;
  let failure: unknown;

  async function serve(incoming, response) {
    const path = incoming.url.split("?")[0];
    const [protocol, route] = ROUTES.find(([, pattern]) => pattern.test(path)) ?? [];
    if (!protocol) return send(response, 404, { error: { message: `No route for ${path}.` } });
    // A client that is killed while it sends leaves half a body.
    const body = await json(incoming).catch(() => undefined);
    if (!body) return response.destroy();

    const wire = PROTOCOLS[protocol];
    const messages = wire.messages(body);
    const prompt = messages.map(({ text }) => text).join("\n");
    const model = body.model ?? route.exec(path)[1];
    const request = {
      protocol,
      path,
      model,
      body,
      headers: incoming.headers,
      prompt,
      messages,
      index: requests.length,
    };
    requests.push(request);

    maxInFlight = Math.max(maxInFlight, ++inFlight);
    // A call stops counting when its client goes away, even if the script never returns.
    const gone = new Promise((resolve) => response.once("close", () => resolve({ reset: true })));
    const scripted = await Promise.race([(async () => script(request))(), gone]).finally(() => inFlight--);

    const reply = typeof scripted === "string" ? { text: scripted } : scripted;
    if (reply.reset) return response.destroy();
    if (reply.status) return send(response, reply.status, reply.body ?? wire.error(reply.status), reply.headers);
    const estimate = { input: Math.ceil(prompt.length / 4), output: Math.ceil((reply.text?.length || 1) / 4) };
    const usage = reply.usage === null ? undefined : (reply.usage ?? estimate);
    send(response, 200, wire.reply({ ...reply, usage }, request));
  }

  const server = createServer({ keepAliveTimeout: 60_000 }, (incoming, response) =>
    serve(incoming, response).catch((error) => {
      failure ??= error;
      send(response, 400, { error: { message: `The test's script failed: ${error}` } });
    }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  server.unref();
  const url = `http://127.0.0.1:${server.address().port}`;

  return {
    /** The origin, with no path. */
    url,
    requests,
    get maxInFlight() {
      return maxInFlight;
    },
    /** Points `openai/`, `anthropic/`, `google/` and `openai-api/local/` at this server. */
    env: {
      OPENAI_BASE_URL: `${url}/v1`,
      OPENAI_API_KEY: "dummy-openai-key",
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_API_KEY: "dummy-anthropic-key",
      GOOGLE_BASE_URL: url,
      GOOGLE_API_KEY: "dummy-google-key",
      LOCAL_BASE_URL: `${url}/v1`,
      LOCAL_API_KEY: "dummy-local-key",
    },
    /** Throws what the script threw, so that a failed assertion in it is not taken for a server error. */
    async close() {
      await new Promise((resolve) => {
        server.close(resolve);
        server.closeAllConnections();
      });
      if (failure) throw failure;
    },
  };
}
