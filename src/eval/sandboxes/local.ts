import { existsSync } from "node:fs";
import { lstat, mkdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { isAbsolute, join, normalize } from "node:path";
import { InputError, messageOf } from "../../core/errors.js";
import { SandboxError } from "../call-tools.js";
import { runProcess } from "./process.js";
import { ProcessGroups } from "./process-groups.js";
import type { Provider } from "./provider.js";

const INHERITED = /^(PATH|LANG|LC_[A-Z]+|TZ|USER|LOGNAME)$/;
// Node gives a child sockets, on which `> /dev/stderr` and the like fail, so `cat` puts real pipes in between.
// A missing program or folder fails here as it does in a container.
const LAUNCH = 'exec < <(exec cat 2>&-) > >(exec cat) 2> >(exec cat >&2); cd -- "$1" && shift && exec env -- "$@"';

/** `env` would take a program with "=" in its path for one more variable. */
const asProgram = (command: readonly string[]): readonly string[] =>
  /=|^-$/.test(command[0] ?? "") ? ["/bin/sh", "-c", 'exec "$@"', "sh", ...command] : command;

async function remove(root: string): Promise<void> {
  const found = await lstat(root).catch(() => undefined);
  if (!found) return;
  // Anyone can make a name in the temporary folder, so only a real folder of this user's is taken for ours.
  if (!found.isDirectory() || found.uid !== process.getuid?.()) {
    throw new SandboxError(`${root} is not a sandbox of yours. Remove it, or set TMPDIR to another folder.`);
  }
  const attempt = (): Promise<void> => rm(root, { recursive: true, force: true, maxRetries: 3 });
  await attempt().catch(async () => {
    // Some tools, such as Go, leave folders that cannot be written to.
    await runProcess("chmod", ["-R", "u+rwx", root], { maxBytes: 1 << 20 });
    await attempt();
  });
}

function broken(error: unknown): never {
  throw error instanceof SandboxError ? error : new SandboxError(`The sandbox's folder: ${messageOf(error)}`);
}

function checkConfig(config: unknown): void {
  if (config !== undefined) throw new InputError('The local sandbox takes no config. Remove it, or use "docker".');
  if (process.platform === "win32") throw new InputError('The local sandbox needs a Unix shell. Use WSL or "docker".');
}

/** A scratch folder on this machine. It isolates nothing. */
export const local: Provider = {
  async check(config) {
    checkConfig(config);
    return { content: null };
  },

  async start(config, { name, sample }) {
    checkConfig(config);
    const outside = Object.keys(sample.files ?? {}).find(
      (path) => isAbsolute(path) || /^\.\.(\/|$)/.test(normalize(path)),
    );
    if (outside) {
      const fix = 'Use a path inside it, or the "docker" sandbox.';
      throw new InputError(`Sample ${sample.id} would write "${outside}" outside the local sandbox's folder. ${fix}`);
    }
    const root = join(tmpdir(), `inquest-${name}`);
    const [work, HOME, TMPDIR] = [join(root, "work"), join(root, "home"), join(root, "tmp")];
    await remove(root).catch(broken);
    await mkdir(root, { mode: 0o700 }).catch(broken);
    for (const folder of [work, HOME, TMPDIR]) await mkdir(folder).catch(broken);
    const inherited = Object.fromEntries(Object.entries(process.env).filter(([key]) => INHERITED.test(key)));
    const groups = new ProcessGroups();
    return {
      location: work,
      async run(command, { cwd = ".", env = {}, user, ...options }) {
        if (user !== undefined)
          throw new InputError('The local sandbox cannot change "user". Remove it, or use "docker".');
        // A model that deletes its own working folder has lost its files, but has not broken the sandbox.
        if (!existsSync(work)) await mkdir(work).catch(broken);
        const variables = Object.entries(env).map(([key, value]) => `${key}=${value}`);
        const finished = await runProcess(
          "bash",
          ["--norc", "-c", LAUNCH, "sh", cwd, ...variables, ...asProgram(command)],
          {
            ...options,
            cwd: work,
            env: { ...inherited, HOME, TMPDIR },
            onSpawn: (pid) => groups.add(pid),
          },
        );
        groups.prune();
        return finished;
      },
      async stop(keep) {
        groups.killAll();
        if (!keep) await remove(root).catch(broken);
      },
    };
  },
};
