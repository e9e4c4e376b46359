import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { folder } from "../support/folders.js";
import { modelServer } from "../support/model-server.js";
import { WARM_PYTHON } from "../support/python.js";
import { cleanEnvironment } from "../support/python-env.mjs";
import { COLD, MODEL, PYTHON_IMPORTS, pythonTask } from "../support/python-sweep.js";

const FILES = {
  "package.json": '{ "type": "module" }',
  "scanners.ts": `import { scanner } from "inquest/scan";
export const turns = scanner({ input: "messages" }, (messages): { value: number } => ({ value: messages.length }));`,
  "tasks.py": PYTHON_IMPORTS + pythonTask("one"),
  "sweep.yaml": `{ log_dir: logs, tasks: [{ name: ./tasks.py@one, model: ${MODEL} }] }`,
  "subpaths.ts": ["models", "transcripts", "eval", "scan", "flow", "analysis", "claims"]
    .map((name) => `export * as ${name}Api from "inquest/${name}";`)
    .join("\n"),
};

/** npm keeps this machine's registry and cache. The installs that it starts inherit these settings. */
const NPM = { ...process.env, npm_config_prefer_offline: "true", npm_config_audit: "false", npm_config_fund: "false" };
const run = (command, args, cwd, env) => promisify(execFile)(command, args, { cwd, env });

async function packed(...args) {
  const to = folder();
  await run("npm", ["pack", ...args, "--silent"], to, NPM);
  return join(to, readdirSync(to)[0]);
}

/** A repository of the working tree as it is, committed or not. */
async function committed() {
  const to = folder();
  const git = (...args) => run("git", ["--git-dir", to, "--work-tree", ROOT, ...args], ROOT, cleanEnvironment(to));
  await run("git", ["init", "--bare"], to, cleanEnvironment(to));
  await git("add", "--all");
  await git("-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "--quiet", "--message", "All");
  return `git+${pathToFileURL(to)}`;
}

let sources, server;
beforeAll(async () => {
  // dist/ is built, and other tests are using it.
  const [tarball, git] = await Promise.all([packed(ROOT, "--ignore-scripts"), committed()]);
  sources = { tarball, git };
  server = await modelServer(() => "yes");
});
afterAll(() => server?.close());

async function viewed(command, cwd, env) {
  const child = spawn(command, ["view", "--port", "0", "--no-open", "--json"], {
    cwd,
    env,
    stdio: ["ignore", "pipe", 2],
  });
  const closed = once(child, "close");
  try {
    let printed = "";
    for await (const text of child.stdout.iterator({ destroyOnReturn: false })) {
      printed += text;
      if (printed.endsWith("}\n")) break;
    }
    const url = new URL(JSON.parse(printed).url);
    const headers = { authorization: `Bearer ${url.searchParams.get("token")}` };
    const get = (path) => fetch(new URL(path, url), { headers });
    const script = /<script[^>]* src="([^"]+)"/.exec(await (await get("/")).text())[1];
    return { script: (await get(script)).status, folders: await (await get("/api/sweeps/folders")).json() };
  } finally {
    child.stdout.resume();
    child.kill();
    await closed;
  }
}

/** The AI SDK's own declarations import a package that it does not depend on, so what is said of them is left out. */
async function typeErrors(home) {
  for (const name of ["example.ts", "narrowing.ts"]) cpSync(join(ROOT, "test/types", name), join(home, name));
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const args = ["--noEmit", "--strict", "--module", "nodenext", ...types, "narrowing.ts", "scanners.ts", "subpaths.ts"];
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { stdout, stderr } = await run(process.execPath, [tsc, ...args], home, {}).catch((failure) => failure);
  return `${stdout}${stderr}`.split("\n").filter((line) => /^\S/.test(line) && !/^\S*@ai-sdk\/provider\//.test(line));
}

test.concurrent.for([
  ["git", "--global"],
  ["git", "--save"],
  ["tarball", "--global"],
  ["tarball", "--save"],
])(
  "installed from %s with %s, the demo, a Python task, a scanner and the viewer run, and the types resolve",
  { timeout: 1_200_000 },
  async ([source, flag], { expect }) => {
    const [home, prefix] = [folder(FILES), flag === "--global" && folder()];
    const place = prefix ? ["--prefix", prefix] : [];
    // Given a git URL and --global, npm starts a second install into the same folder, and the two collide.
    const from = prefix && source === "git" ? await packed(sources.git) : sources[source];
    await run("npm", ["install", flag, ...place, from], home, NPM);

    const command = prefix ? join(prefix, "bin/inquest") : join(home, "node_modules/.bin/inquest");
    const PATH = [dirname(WARM_PYTHON), COLD.PATH].join(delimiter);
    const env = { ...cleanEnvironment(home), ...server.env, PATH, TMPDIR: process.env.INQUEST_TEST_TMP };
    const inquest = async (line) => JSON.parse((await run(command, [...line.split(" "), "--json"], home, env)).stdout);
    expect((await inquest("demo")).claims.colonies).toMatchObject([{ status: "VALIDATED" }]);
    expect((await inquest("flow run sweep.yaml")).tasks).toMatchObject([{ metrics: { includes: { accuracy: 1 } } }]);
    expect((await inquest("scan scanners.ts -T logs --max-processes 2")).scanners).toMatchObject({
      turns: { scans: 2, results: 2, errors: 0 },
    });
    expect(await viewed(command, join(home, "inquest-demo"), env)).toEqual({
      script: 200,
      folders: [expect.anything()],
    });

    if (prefix) {
      mkdirSync(join(home, "node_modules"), { recursive: true });
      symlinkSync(join(prefix, "lib/node_modules/inquest"), join(home, "node_modules/inquest"));
    }
    expect(await typeErrors(home)).toEqual([]);
  },
);
