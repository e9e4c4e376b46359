import { codeOf, InputError, messageOf } from "../../core/errors.js";
import { SandboxError } from "../call-tools.js";
import { BUILD_SECONDS, dockerCli } from "./docker-cli.js";
import { type Compose, composeProject } from "./docker-compose.js";
import { readDockerConfig, type Single } from "./docker-config.js";
import { commandsIn } from "./docker-exec.js";
import { forgetImages, inTurn, prepareOnce } from "./docker-queue.js";
import type { Provider, StartOptions } from "./provider.js";

interface Containers {
  /** Of the images that `prepare` builds or pulls. */
  key: string;
  prepare(): Promise<unknown>;
  /** Gives the container in which commands run. */
  up(): Promise<string>;
  /** Succeeds if there is nothing to remove. */
  down(): Promise<unknown>;
}

function single({ image, build, flags }: Single, name: string, { signal }: StartOptions): Containers {
  const slow = { signal, timeout: BUILD_SECONDS };
  return {
    key: image,
    prepare: () =>
      build
        ? dockerCli(["build", "--tag", image, "--file", build.dockerfile, build.context], slow)
        : dockerCli(["image", "inspect", image], { signal }).catch(() => dockerCli(["pull", image], slow)),
    async up() {
      await dockerCli(["run", "--detach", "--init", "--name", name, ...flags, image, "tail", "-f", "/dev/null"], {
        signal,
      });
      return name;
    },
    down: () =>
      dockerCli(["rm", "--force", "--volumes", name]).catch((error: unknown) => {
        if (!/no such container/i.test(messageOf(error))) throw error;
      }),
  };
}

function composed(compose: Compose, name: string, { signal, sample }: StartOptions): Containers {
  const { key, run } = composeProject(compose, name, sample);
  const slow = { signal, timeout: BUILD_SECONDS };
  return {
    key,
    prepare: async () => Object.values(compose.services).some(({ build }) => build) && run(["build"], slow),
    async up() {
      await run(["up", "--detach", "--wait", "--no-build"], slow);
      const [container] = (await run(["ps", "--quiet", compose.main], { signal })).split("\n");
      if (container) return container;
      throw new SandboxError(`The service "${compose.main}" ended at once. Give it "command: tail -f /dev/null".`);
    },
    down: () => run(["down", "--volumes", "--remove-orphans", "--timeout", "1"]),
  };
}

async function checkInstalled(args: readonly string[], fix: string): Promise<void> {
  await dockerCli(args, { timeout: 60 }).catch((error: unknown) => {
    const missing = error instanceof Error && codeOf(error.cause) === "ENOENT";
    throw new InputError(
      missing ? 'The docker sandbox needs "docker" on the PATH. Install Docker.' : `${messageOf(error)}\n${fix}`,
    );
  });
}

/** A container, or a Compose project, for each sample. */
export const docker: Provider = {
  async check(given, base) {
    const found = await readDockerConfig(given, base);
    await checkInstalled(["version"], "Start Docker, and check that you may use it.");
    if ("compose" in found) await checkInstalled(["compose", "version"], "Install Docker Compose 2 or later.");
    forgetImages();
    return found;
  },

  async start(given, options) {
    const { signal, base } = options;
    const name = `inquest-${options.name}`;
    const found = await readDockerConfig(given, base);
    const { key, prepare, up, down } =
      "compose" in found ? composed(found.compose, name, options) : single(found.single, name, options);
    await prepareOnce(key, signal, prepare);
    return inTurn(signal, async () => {
      await down();
      try {
        const location = await up();
        const stop = async (keep: boolean): Promise<void> => {
          if (!keep) await down();
        };
        return { location, run: await commandsIn(location, signal), stop };
      } catch (error) {
        // The first failure is the one to report.
        await down().catch(() => {});
        throw error;
      }
    });
  },
};
