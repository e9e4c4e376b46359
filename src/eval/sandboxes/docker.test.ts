import { availableParallelism } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { standInDocker } from "../../../test/support/docker.js";
import { folder } from "../../../test/support/folders.js";
import { opened, sandboxName } from "../../../test/support/sandboxes.js";
import { prepareOnce } from "./docker-queue.js";
import { checkSandbox } from "./open.js";

const COMPOSE =
  "services:\n  db: { image: redis }\n  app: { build: ., x-default: true, hostname: $SAMPLE_METADATA_FLAG }";
const broken = { name: "SandboxError" };
let docker;
beforeEach(() => {
  docker = standInDocker();
});

test.each([
  ["docker", "--network=none python:3.12-bookworm"],
  [["docker", "ghcr.io/a/b:1"], "--network=none ghcr.io/a/b:1"],
  [
    ["docker", { image: "node:22", network: "bridge", memory: "2g", cpus: 1 }],
    "--network=bridge --memory=2g --cpus=1 node:22",
  ],
])("%j pulls and starts a container, and removes it", async (spec, flags) => {
  const name = sandboxName();
  const { close, sh } = await opened(spec, { name });
  expect(docker.calls("pull")).toEqual([`pull ${flags.split(" ").at(-1)}`]);
  expect(docker.calls("run")).toEqual([`run --detach --init --name inquest-${name} ${flags} tail -f /dev/null`]);
  await sh("id", { user: "agent", timeout: 5 });
  expect(docker.calls("exec").at(-1)).toMatch(/--user=agent .*timeout -s KILL 5 bash -c id$/);
  await close();
  expect(docker.has(`inquest-${name}`)).toBe(false);
});

test("a Dockerfile beside the task is built once a run, and few containers start at once", async () => {
  const base = folder({ Dockerfile: "FROM a" });
  const cap = Math.max(2, availableParallelism());
  await Promise.all(Array.from({ length: cap + 3 }, () => opened("docker", { base })));
  expect(docker.calls("build")).toEqual([expect.stringContaining(`--file ${join(base, "Dockerfile")} ${base}`)]);
  expect(docker.mostStartingAtOnce()).toBeLessThanOrEqual(cap);
  await checkSandbox("docker", base);
  await opened("docker", { base });
  expect(docker.calls("build")).toHaveLength(2);
});

test("a build that fails is not tried again for each sample", async () => {
  const base = folder({ Dockerfile: "FORM a" });
  docker.fail("bad-build");
  for (const _ of [1, 2]) await expect(opened("docker", { base })).rejects.toThrow("no such instruction");
  expect(docker.calls("build")).toHaveLength(1);
});

test("a build that its sample gives up is taken over by another", async () => {
  const stop = new AbortController();
  const first = prepareOnce(
    "k",
    stop.signal,
    () => new Promise((_, reject) => stop.signal.addEventListener("abort", reject)),
  );
  const build = vi.fn(async () => {});
  const second = prepareOnce("k", new AbortController().signal, build);
  stop.abort(new Error("out of time"));
  await expect(first).rejects.toThrow("out of time");
  await second;
  expect(build).toHaveBeenCalledOnce();
});

test("a compose project shares its images, gets its metadata, and has no way out", async () => {
  const base = folder({ "compose.yaml": COMPOSE, Dockerfile: "FROM a" });
  const sample = { metadata: { flag: "red" } };
  for (const _ of [1, 2]) await (await opened("docker", { base, sample })).close();
  const verbs = docker.calls("compose").map((call) => call.split(" --file - ")[1].replace(/ -\S+| 1$/g, ""));
  expect(verbs).toEqual(["build", "down", "up", "ps app", "down", "down", "up", "ps app", "down"]);
  expect(docker.read("flag")).toBe("red");
  expect(JSON.parse(docker.read("override.json"))).toEqual({
    services: { app: { image: expect.stringMatching(/^inquest-/) } },
    networks: { default: { internal: true } },
  });
});

test("a compose file that declares its default network keeps it", async () => {
  await opened("docker", { base: folder({ "compose.yml": "services: { a: { image: b } }\nnetworks: { default: }" }) });
  expect(JSON.parse(docker.read("override.json"))).toEqual({ services: {} });
});

test("a container or daemon that goes is never the command's own failure", async () => {
  const { sh, sandbox } = await opened("docker");
  await expect(sh('rmdir "$PWD"; exit 137')).rejects.toMatchObject(broken);
  await expect(sandbox.readFile("a")).rejects.toMatchObject(broken);
  const other = await opened("docker");
  await expect(other.sh(`touch ${docker.home}/no-daemon; exit 1`)).rejects.toMatchObject(broken);
  await expect(other.sh("true")).rejects.toMatchObject(broken);
  await expect(other.close()).rejects.toMatchObject(broken);
});

test.each([[{}], [{ "compose.yaml": COMPOSE }]])("the digest follows content, not place", async (files) => {
  const digest = async (Dockerfile) => (await checkSandbox("docker", folder({ ...files, Dockerfile }))).digest;
  expect(await digest("FROM a")).toBe(await digest("FROM a"));
  expect(await digest("FROM a")).not.toBe(await digest("FROM b"));
});

test.each([
  ["compose.yaml", "", "compose.yaml  There is no such file"],
  ["a.yaml", "services: { --all: { image: a } }", 'the service "--all" for a flag'],
  ["gpu.Dockerfile", "", "gpu.Dockerfile  There is no such file"],
  ["--help", "", "name of an image"],
  [{ netwrok: "bridge" }, "", 'Did you mean "network"?'],
  ["a.yaml", "services: { a: {}, b: {} }", 'Name one service "default"'],
  ["a.yaml", "services:\n  a:\n    container_name: x", "a.yaml:3:5  services.a.container_name: Samples run side"],
])("the config %j is refused before any call", async (config, text, message) => {
  await expect(checkSandbox(["docker", config], folder({ "a.yaml": text }))).rejects.toThrow(message);
});

test("a stopped daemon and a missing CLI are named before any call", async () => {
  docker.fail("no-daemon");
  await expect(checkSandbox("docker", folder())).rejects.toThrow(/Cannot connect.*\nStart Docker/);
  vi.stubEnv("PATH", folder());
  await expect(checkSandbox("docker", folder())).rejects.toThrow('needs "docker" on the PATH');
});
