import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { standInDocker } from "../../../test/support/docker.js";
import { folder } from "../../../test/support/folders.js";
import { ended, isRunning, opened, sandboxName } from "../../../test/support/sandboxes.js";
import { inSample } from "../sample-context.js";
import { bash } from "./bash.js";
import { checkSandbox } from "./open.js";

const SLEEPER = "sleep 60 & echo $! > pid; wait";
const context = (sandbox) => ({ events: [], began: 0, signal: new AbortController().signal, sandbox: () => sandbox });
const pidIn = (sandbox) => vi.waitFor(async () => /\d+/.exec(await sandbox.readFile("pid"))[0], { timeout: 10_000 });

beforeEach(() => {
  vi.stubEnv("TMPDIR", folder());
  return vi.unstubAllEnvs;
});

describe.each(["local", "docker"])("in a %s sandbox", (type) => {
  beforeEach(() => void standInDocker());

  test("a command gets its input, folder and variables, and none of the host's keys", async () => {
    vi.stubEnv("OPENAI_API_KEY", "dummy");
    const { sh, sandbox } = await opened(type, { sample: { files: { "a b/c": "" } } });
    const result = await sh('cat; ls; echo "$A$OPENAI_API_KEY" >&2; exit 3', {
      input: "é\n",
      cwd: "a b",
      env: { A: "1 2" },
    });
    expect(result).toEqual({ success: false, returncode: 3, stdout: "é\nc\n", stderr: "1 2\n" });
    expect((await sandbox.exec(["no-such-program"])).returncode).toBe(127);
  });

  test("paths and arguments are never read as flags, variables or shell code", async () => {
    const odd = ["-n", "$(echo x)", "a'b c", "*", "a\nb"];
    const { sandbox, sh } = await opened(type, { sample: { files: { "a=b/run": '#!/bin/sh\nprintf "%s," "$@"' } } });
    for (const name of odd) await sandbox.writeFile(name, name);
    expect(await Promise.all(odd.map((name) => sandbox.readFile(name)))).toEqual(odd);
    await sh("chmod +x a=b/run");
    expect((await sandbox.exec(["./a=b/run", ...odd])).stdout).toBe(`${odd},`);
  });

  test("files, folders and data are copied in before the setup runs", async () => {
    const base = folder({ "repo/bin/run": "#!/bin/sh\necho ran", "one.txt": "1", "go.sh": "src/bin/run > made\r\n" });
    chmodSync(join(base, "repo/bin/run"), 0o755);
    const files = { src: "repo", a: "one.txt", b: "data:text/plain;base64,Mg==", c: "data:,%C3%A9", "-d": "four" };
    const { sh } = await opened(type, { base, sample: { files, setup: "go.sh" } });
    expect((await sh("cat -- a b c -d made")).stdout).toBe("12éfourran\n");
  });

  test("the model's faults are tool errors of their own types", async () => {
    const { sandbox, sh } = await opened(type, { sample: { files: { "dir/a": "" } } });
    const faults = [
      [() => sandbox.readFile("none"), "file_not_found"],
      [() => sandbox.readFile("dir"), "is_a_directory"],
      [() => sandbox.writeFile("dir", ""), "is_a_directory"],
      [() => sandbox.writeFile("dir/a/b", ""), "unknown"],
      [() => sh("yes"), "limit"],
      [() => sh("#".repeat(3e6)), "limit"],
      [() => sh("echo \0"), "parsing"],
    ];
    for (const [act, type] of faults) await expect(act()).rejects.toMatchObject({ name: "ToolError", type });
  });

  test("a time-out kills the command's children, and keeps what it printed", async () => {
    const { sandbox, sh } = await opened(type);
    const message = expect.stringMatching(/after 1 second.*\nso far/);
    await expect(sh(`echo so far; ${SLEEPER}`, { timeout: 1 })).rejects.toMatchObject({ type: "timeout", message });
    await ended(await pidIn(sandbox));
    expect((await sh("exit 137", { timeout: 60 })).returncode).toBe(137);
  });

  test("the signal kills what is running, and a scorer can still look", async () => {
    const stop = new AbortController();
    const { sandbox, sh } = await opened(type, { signal: stop.signal });
    const running = sh(SLEEPER);
    const pid = await pidIn(sandbox);
    stop.abort(new Error("out of time"));
    await expect(running).rejects.toThrow("out of time");
    await ended(pid);
    await expect(sh("true")).rejects.toThrow("out of time");
    expect(await inSample(context(sandbox), () => sandbox.readFile("pid"))).toBe(`${pid}\n`);
  });

  test("what a killed run left under the same name is cleared away", async () => {
    const name = sandboxName();
    await (await opened(type, { name, keep: true, sample: { setup: "touch old" } })).close();
    expect((await (await opened(type, { name })).sh("ls")).stdout).toBe("");
  });

  test("each action is an event, with its text capped", async () => {
    const { sandbox } = await opened(type);
    const sample = context(sandbox);
    await inSample(sample, async () => {
      await sandbox.writeFile("a", "x".repeat(1e6));
      expect(await sandbox.readFile("a")).toHaveLength(1e6);
      expect(await bash().execute({ command: "echo out; echo err >&2; false" })).toBe("err\n\nout\n");
    });
    expect(sample.events).toMatchObject([
      { event: "sandbox", action: "write_file", file: "a", input: `${"x".repeat(3999)}…` },
      { action: "read_file", file: "a", output: `${"x".repeat(3999)}…` },
      { action: "exec", cmd: "bash -c 'echo out; echo err >&2; false'", result: 1, completed: expect.any(String) },
    ]);
  });
});

test("a failed setup is reported with its output, and leaves nothing behind", async () => {
  const failing = opened("local", { sample: { setup: "echo one; echo two >&2; exit 4" } });
  await expect(failing).rejects.toMatchObject({
    name: "SandboxError",
    message: expect.stringContaining("4.\none\ntwo"),
  });
  expect(readdirSync(process.env.TMPDIR)).toEqual([]);
});

test("a background process lives from one command to the next, until the sandbox closes", async () => {
  const { sh, close, location } = await opened("local");
  const { stdout: pid } = await sh("sleep 60 & echo $!");
  expect(isRunning(pid)).toBe(true);
  await close();
  await ended(pid);
  expect(existsSync(location)).toBe(false);
  await expect(sh("true")).rejects.toMatchObject({ name: "SandboxError" });
});

test("commands end when the process that started them is killed", async () => {
  const options = { base: ".", name: sandboxName(), sample: { id: 1 } };
  const script = `const { openSandbox } = await require("jiti").createJiti(process.cwd()).import(${JSON.stringify(join(import.meta.dirname, "open.ts"))});
    const { sandbox } = await openSandbox("local", { ...${JSON.stringify(options)}, signal: new AbortController().signal });
    console.log((await sandbox.exec(["bash", "-c", "sleep 60 > /dev/null 2>&1 & echo $!"])).stdout);
    setInterval(() => {}, 1000);`;
  const child = spawn(process.execPath, ["-e", `(async () => { ${script} })()`]);
  const [pid] = await once(child.stdout, "data");
  expect(isRunning(pid)).toBe(true);
  child.kill("SIGKILL");
  await ended(pid);
});

test("a local command can name its standard streams, and delete its own folder", async () => {
  const { sh } = await opened("local");
  const result = await sh('cat /dev/stdin > /dev/stdout; echo b > /dev/stderr; rmdir "$PWD"', { input: "a" });
  expect(result).toMatchObject({ success: true, stdout: "a", stderr: "b\n" });
  expect((await sh("ls")).success).toBe(true);
});

test("a link that has a sandbox's name is neither followed nor removed", async () => {
  const [name, other] = [sandboxName(), folder({ precious: "1" })];
  symlinkSync(other, join(process.env.TMPDIR, `inquest-${name}`));
  await expect(opened("local", { name })).rejects.toThrow("is not a sandbox of yours");
  expect(readFileSync(join(other, "precious"), "utf8")).toBe("1");
});

test("a sandbox without bash errors the sample, and a missing program does not", async () => {
  const { sandbox } = await opened("local");
  const run = (box, command) => inSample(context(box), () => bash().execute({ command }));
  expect(await run(sandbox, "no-such-program")).toContain("not found");
  expect(await run(sandbox, "exit 127")).toBe("");
  const bare = { exec: (command) => sandbox.exec(command, { env: { PATH: folder() } }) };
  await expect(run(bare, "ls")).rejects.toMatchObject({ name: "SandboxError" });
});

test.each([
  [() => checkSandbox("dokcer", "."), 'Did you mean "docker"?'],
  [() => checkSandbox(["local", "compose.yaml"], "."), "takes no config"],
  [() => checkSandbox({ type: "local", confg: "x" }, "."), 'Did you mean "config"?'],
  [() => checkSandbox(true, "."), "A sandbox is a type"],
  [() => opened("local", { sample: { files: { "a/../../b": "" } } }), "outside the local sandbox's folder"],
  [async () => (await opened("local")).sh("id", { user: "nobody" }), 'cannot change "user"'],
  [async () => (await opened("local")).sandbox.exec("ls"), "takes a list of words"],
  [async () => bash({ timeout: 0 }), "seconds above 0"],
])("misuse %# is refused by name", async (act, message) => {
  await expect(act()).rejects.toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
});
