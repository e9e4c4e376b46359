import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { inquest, start } from "../support/cli.js";
import { folder } from "../support/folders.js";
import { modelServer } from "../support/model-server.js";

const MODEL = "openai-api/local/m";
const taskAsking = (input) => `import { includes, task } from "inquest/eval";
  export const ask = task({ dataset: [{ input: ${input}, target: "yes" }], scorer: includes() });`;
const manifest = (name, version, exports) => JSON.stringify({ name, version, type: "module", exports });
const spec = (fields) => JSON.stringify({ log_dir: "logs", defaults: { model: { name: MODEL } }, ...fields });
const RUN = ["flow", "run", "sweep.json", "--json"];

async function serve(script) {
  const server = await modelServer(script);
  onTestFinished(server.close);
  return server;
}

test("under venv, tasks get npm dependencies that are installed apart, once", async () => {
  const server = await serve(() => "yes");
  const home = folder({
    "sweep.json": spec({ dependencies: ["npm:./words", "npm:./suite"], tasks: ["./tasks.ts", "suite/ask"] }),
    "tasks.ts": `import { word } from "words";\n${taskAsking("word")}`,
    "words/package.json": manifest("words", "2.0.0", { import: "./index.js" }),
    "words/index.js": 'export const word = "apart";',
    "suite/package.json": manifest("suite", "1.0.0", "./index.js"),
    "suite/index.js": taskAsking('"packaged"'),
  });
  const env = { ...server.env, npm_config_offline: "true", npm_config_update_notifier: "false" };
  const first = await inquest(home, [...RUN, "--venv"], env);
  expect(first.code, first.stderr).toBe(0);
  expect(server.requests.map(({ prompt }) => prompt).sort()).toEqual(["apart", "packaged"]);
  expect(readFileSync(join(home, "logs/flow-npm.txt"), "utf8")).toBe("suite@1.0.0\nwords@2.0.0\n");
  const second = await inquest(home, [...RUN, "--venv"], env);
  expect([second.code, second.stderr.includes("Installing"), server.requests.length]).toEqual([0, false, 2]);

  mkdirSync(join(home, "node_modules/words"), { recursive: true });
  writeFileSync(join(home, "node_modules/words/package.json"), manifest("words", "1.0.0"));
  expect((await inquest(home, [...RUN, "--venv"], env)).stderr).toMatch(/would import words 1.0.0 .* not 2.0.0/);
});

test.each([
  ["SIGINT", 130],
  ["SIGKILL", null],
])("under venv, a spec's own code runs in a child process, which %s ends", async (signal, code) => {
  const server = await serve(() => running.child.kill(signal) && new Promise(() => {}));
  const sweep = `${taskAsking("String(process.pid)")}
    export default { log_dir: "logs", execution_type: "venv", tasks: [{ factory: ask, model: "${MODEL}" }] };`;
  const running = start(folder({ "sweep.ts": sweep }), ["flow", "run", "sweep.ts"], { ...server.env, PATH: "" });
  // The child shares the command's stderr, so this waits for both.
  expect((await running.done).code).toBe(code);
  expect(Number(server.requests[0].prompt)).not.toBe(running.child.pid);
});

test.each([
  [{}, /needs Python.*--venv/],
  [{ execution_type: "venv" }, /needs uv.*pip install uv/],
  [{ execution_type: "venv", dependencies: ["./absent"] }, /absent does not exist/],
  [{ options: { ctl_server: true } }, /control socket/],
  [{ tasks: [{ name: "./tasks.py", solver: "./s.ts@s" }] }, /s.ts@s is not Python/],
  [{ tasks: [{ name: "./tasks.ts", solver: "./s.py@s" }] }, /fits only a Python task/],
  [{ tasks: ["./tasks.py", "./tasks.ts"], options: { log_shared: true } }, /does not support "log_shared"/],
  [{ includes: ["./tasks.py"] }, /needs Inspect Flow/],
])("with no Python or uv, %j gives the cause and the fix", async (fields, message) => {
  const home = folder({ "sweep.json": spec({ tasks: ["./tasks.py"], ...fields }), "tasks.py": "" });
  const { code, stderr } = await inquest(home, RUN, { PATH: "" });
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("a _flow.py above another kind of spec stops it, unless that is waived", async () => {
  const files = { "sweep.json": spec({ tasks: [{ name: "./tasks.ts", model: "mockllm/m" }] }), "_flow.py": "" };
  const home = folder({ ...files, "tasks.ts": taskAsking('"a"') });
  expect((await inquest(home, RUN, { PATH: "" })).code).toBe(2);
  expect((await inquest(home, [...RUN, "--ignore-flow-py"], { PATH: "" })).code).toBe(0);
});
