import { chmodSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { folder } from "./folders.js";
import { pageServer } from "./page-server.js";

// It hands its input to the test, and prints what comes back. Like the CLI, it rejects a flag that it does not know.
const program = (url) => `#!${process.execPath}
const fs = require("node:fs");
const KNOWN = "print output-format safe-mode setting-sources strict-mcp-config no-session-persistence " +
  "permission-mode system-prompt-file tools allowedTools model effort json-schema";
const args = process.argv.slice(2);
const end = (code, stream, text) => process[stream].write(text + "\\n", () => process.exit(code));
const flags = Object.fromEntries(args.map((arg) => /^(?:--)?([^=]*)(?:=(.*))?$/s.exec(arg)).map((m) => [m[1], m[2] ?? true]));
const unknown = Object.keys(flags).find((name) => !KNOWN.split(" ").includes(name));
const schema = flags["json-schema"] && JSON.parse(flags["json-schema"]);
if (flags.version) end(0, "stdout", "2.1.0 (stand-in for Claude Code)");
else if (args.join(" ").startsWith("auth status")) end(0, "stdout", '{"loggedIn": true}');
else if (unknown) end(1, "stderr", "error: unknown option '--" + unknown + "'");
else if (schema?.$schema?.includes("2020-12")) end(1, "stderr", "Error: --json-schema is not a valid JSON Schema");
else require("node:stream/consumers").text(process.stdin).then((prompt) => {
  const system = flags["system-prompt-file"] && fs.readFileSync(flags["system-prompt-file"], "utf8");
  const attachments = !process.env.CLAUDE_CODE_DISABLE_ATTACHMENTS;
  const call = { flags, schema, system, prompt, attachments, pid: process.pid, cwd: process.cwd(), files: fs.readdirSync(".") };
  require("node:http").request("${url}/call", { method: "POST" }, async (response) => {
    const { stdout = "", stderr = "", code = 0 } = await require("node:stream/consumers").json(response);
    process.stderr.write(stderr, () => end(code, "stdout", stdout));
  }).end(JSON.stringify(call));
});
`;

const SUCCESS = {
  type: "result",
  subtype: "success",
  is_error: false,
  result: "",
  session_id: "00000000-0000-4000-8000-000000000000",
  num_turns: 1,
  total_cost_usd: 0.01,
  usage: { input_tokens: 100, output_tokens: 20 },
  modelUsage: { "claude-stand-in": { inputTokens: 100, outputTokens: 20, costUSD: 0.01 } },
};

/**
 * A program named `claude` that follows Claude Code's documented headless protocol. Use `path` as the whole PATH.
 * `script` gets `{ flags, schema, system, prompt, cwd, files, pid }` and gives the reply's text, fields of the result
 * (`{ structured_output }`, `{ is_error: true, result }`), or `{ raw: { stdout, stderr, code } }`. When tools are
 * offered, the structured output is `{ tool_calls: [{ name, arguments }], answer? }`.
 */
export async function claudeStandIn(script) {
  const calls = [];
  const { url } = await pageServer({
    "/call": async (request, response) => {
      const call = JSON.parse(await text(request));
      calls.push(call);
      const reply = await script(call);
      const result = { ...SUCCESS, ...(typeof reply === "string" ? { result: reply } : reply) };
      response.end(JSON.stringify(reply.raw ?? { stdout: JSON.stringify(result), code: result.is_error ? 1 : 0 }));
    },
  });
  const path = folder({ claude: program(url), "package.json": "{}" });
  const executable = join(path, "claude");
  chmodSync(executable, 0o755);
  return { path, executable, calls };
}
