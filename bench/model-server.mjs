// A Chat Completions server that does as little as it can, in a process of its own, so that it is not measured.
import { fork } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";

function serve({ reply, delay }) {
  const body = JSON.stringify({
    id: "chatcmpl-1",
    object: "chat.completion",
    created: 1,
    model: "model",
    choices: [{ index: 0, finish_reason: "stop", message: { role: "assistant", content: reply } }],
    usage: { prompt_tokens: 100, completion_tokens: 10, total_tokens: 110 },
  });
  const headers = { "content-type": "application/json", "content-length": Buffer.byteLength(body) };
  const fresh = () => ({ calls: 0, first: undefined, last: undefined, open: 0, mostOpen: 0 });
  let seen = fresh();
  const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
    seen.first ??= performance.now();
    seen.mostOpen = Math.max(seen.mostOpen, ++seen.open);
    const answer = () => {
      response.writeHead(200, headers).end(body);
      Object.assign(seen, { calls: seen.calls + 1, open: seen.open - 1, last: performance.now() });
    };
    request.resume().on("end", () => (delay > 0 ? setTimeout(answer, delay) : answer()));
  });
  server.listen(0, "127.0.0.1", () => process.send(server.address().port));
  process.on("disconnect", () => process.exit());
  process.on("message", () => {
    process.send({ calls: seen.calls, mostOpen: seen.mostOpen, seconds: (seen.last - seen.first) / 1000 });
    seen = fresh();
  });
}

/** `take()` gives `{ calls, mostOpen, seconds }` since it was last called; the seconds run from first request to last reply. */
export async function startModel(settings, atEnd) {
  const child = fork(fileURLToPath(import.meta.url), [JSON.stringify(settings)]);
  atEnd(() => Promise.all([once(child, "exit"), child.kill()]));
  const [port] = await once(child, "message");
  const url = `http://127.0.0.1:${port}/v1`;
  return {
    url,
    name: "openai-api/bench/model",
    env: { BENCH_BASE_URL: url, BENCH_API_KEY: "dummy" },
    async take() {
      child.send("take");
      return (await once(child, "message"))[0];
    },
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) serve(JSON.parse(process.argv[2]));
