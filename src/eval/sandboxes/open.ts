import { createReadStream } from "node:fs";
import { posix } from "node:path";
import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { definedOnly } from "../../core/json.js";
import { suggest } from "../../core/suggest.js";
import { readText } from "../../storage/decode.js";
import { SandboxError } from "../call-tools.js";
import { ToolError } from "../tool.js";
import { docker } from "./docker.js";
import { local } from "./local.js";
import type { Provider, StartOptions } from "./provider.js";
import { existingPath, filesUnder, inlineBytes } from "./sample-files.js";
import type { Sandbox, SandboxSpec } from "./sandbox.js";
import { Session } from "./session.js";
import { type SpecParts, specParts } from "./spec.js";

const PROVIDERS = new Map<string, Provider>(Object.entries({ local, docker }));
const SETUP_SECONDS = 300;
// The script may hold the answer, so it is not left for the model to find.
const RUN_SCRIPT = 'f=$(mktemp) && cat > "$f" && chmod +x "$f" && "$f" < /dev/null; code=$?; rm -f "$f"; exit $code';

export interface OpenSandbox {
  sandbox: Sandbox;
  /** Its folder or container. */
  location: string;
  /** Throws a SandboxError if something is left behind. It may be called again. */
  close(): Promise<void>;
}

function providerOf(type: string): Provider {
  const provider = PROVIDERS.get(type);
  if (!provider) throw new InputError(`Unknown sandbox "${type}". ${suggest(type, [...PROVIDERS.keys()])}`);
  return provider;
}

/** Finds what would stop a sandbox from starting. `digest` covers its type and what its config holds. */
export async function checkSandbox(spec: SandboxSpec, base: string): Promise<SpecParts & { digest: string }> {
  const { type, config: given } = specParts(spec);
  const { config, content } = await providerOf(type).check(given, base);
  return { type, ...definedOnly({ config }), digest: keyOf([type, content]) };
}

async function copyFiles(session: Session, { sample, base }: StartOptions): Promise<void> {
  for (const [destination, source] of Object.entries(sample.files ?? {})) {
    const found = existingPath(source, base);
    if (!found) await session.write(destination, inlineBytes(source));
    for await (const { path, name, executable } of found ? filesUnder(found.path) : []) {
      await session.write(posix.join(destination, name), () => createReadStream(path), executable);
    }
  }
}

async function runSetup(sandbox: Sandbox, { sample: { setup, id }, base }: StartOptions): Promise<void> {
  if (!setup) return;
  const found = existingPath(setup, base);
  const script = (found ? await readText(found.path) : inlineBytes(setup).toString())
    .replaceAll("\r\n", "\n")
    .trimStart();
  const input = script.startsWith("#!") ? script : `#!/usr/bin/env bash\n${script}`;
  const result = await sandbox.exec(["/bin/sh", "-c", RUN_SCRIPT], { input, timeout: SETUP_SECONDS });
  if (result.success) return;
  const output = [result.stdout, result.stderr].map((text) => text.slice(-2000).trim()).filter(Boolean);
  throw new SandboxError(
    [`The setup of sample ${id} failed with exit code ${result.returncode}.`, ...output].join("\n"),
  );
}

/** Starts a sample's sandbox, copies its files in and runs its setup. With `keep`, closing does not remove it. */
export async function openSandbox(spec: SandboxSpec, options: StartOptions & { keep?: boolean }): Promise<OpenSandbox> {
  const { name, signal, keep = false } = options;
  // Whatever has this name is deleted.
  if (!/^[\da-f]{32}$/.test(name)) throw new RangeError(`A sandbox's name must be 32 hex digits, not "${name}".`);
  signal.throwIfAborted();
  const { type, config } = specParts(spec);
  const machine = await providerOf(type).start(config, options);
  const session = new Session(machine, signal);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= session.end().then(() => machine.stop(keep)));
  try {
    await copyFiles(session, options);
    await runSetup(session.sandbox, options);
  } catch (error) {
    // The first failure is the one to report.
    await close().catch(() => {});
    if (!(error instanceof ToolError)) throw error;
    throw new SandboxError(`The sandbox of sample ${options.sample.id} could not be prepared. ${error.message}`);
  }
  return { sandbox: session.sandbox, location: machine.location, close };
}
