import { dirname, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { readText } from "../../storage/decode.js";
import { checkDocument, readDocument } from "../../storage/document.js";
import type { IdentifiedSample } from "../sample.js";
import { type DockerOptions, dockerCli } from "./docker-cli.js";

const text = z.string().optional();
const serviceSchema = z.object({
  image: text,
  build: z.union([z.string(), z.object({ context: text, dockerfile: text, dockerfile_inline: text })]).optional(),
  container_name: z.undefined("Samples run side by side, so containers cannot have fixed names. Remove it").optional(),
  "x-default": z.boolean().optional(),
});
const schema = z.object({
  services: z.record(z.string(), serviceSchema),
  networks: z.record(z.string(), z.unknown()).nullish(),
});

export interface Compose extends z.output<typeof schema> {
  path: string;
  text: string;
  /** The text of each that it builds. */
  dockerfiles: string[];
  /** The service in which commands run. */
  main: string;
}

export async function readCompose(path: string): Promise<Compose> {
  const parsed = checkDocument(await readDocument(path), schema);
  const names = Object.keys(parsed.services);
  const main =
    names.find((name) => parsed.services[name]?.["x-default"]) ??
    names.find((name) => name === "default" || names.length === 1);
  if (!main) throw new InputError(`${path}  Name one service "default", or give it "x-default: true".`);
  if (main.startsWith("-"))
    throw new InputError(`${path}  Docker would take the service "${main}" for a flag. Rename it.`);
  const dockerfiles = [];
  for (const { build } of Object.values(parsed.services)) {
    if (!build) continue;
    const parts = typeof build === "string" ? { context: build } : build;
    const { context = ".", dockerfile = "Dockerfile", dockerfile_inline } = parts;
    // Only docker can find one that is remote or named by a variable.
    if (dockerfile_inline || /\$|:\/\/|^git@/.test(context) || dockerfile.includes("$")) continue;
    dockerfiles.push(await readText(resolve(dirname(path), context, dockerfile)));
  }
  return { ...parsed, path, text: await readText(path), dockerfiles, main };
}

/** The sample's metadata that the file asks for, under the names that Inspect gives it. */
function variables({ text }: Compose, { id, metadata }: IdentifiedSample): Record<string, string> {
  const all = Object.entries({ ...metadata, __sample_id__: id }).map(([key, value]): [string, string] => [
    `SAMPLE_METADATA_${key.replaceAll(" ", "_").toUpperCase()}`,
    typeof value === "string" ? value : JSON.stringify(value),
  ]);
  return Object.fromEntries(all.filter(([name]) => text.includes(name)));
}

export interface Project {
  /** The same for samples that share their images. */
  key: string;
  run(args: readonly string[], options?: DockerOptions): Promise<string>;
}

export function composeProject(compose: Compose, name: string, sample: IdentifiedSample): Project {
  const env = variables(compose, sample);
  const key = keyOf([compose.path, compose.text, compose.dockerfiles, env]);
  // Compose names a built image after its project, which would mean a build for every sample.
  const built = Object.entries(compose.services).filter(([, { build, image }]) => build && !image);
  const input = JSON.stringify({
    services: Object.fromEntries(built.map(([service], index) => [service, { image: `inquest-${key}-${index}` }])),
    ...(!Object.hasOwn(compose.networks ?? {}, "default") && { networks: { default: { internal: true } } }),
  });
  const start = ["compose", "--project-name", name, "--file", compose.path, "--file", "-"];
  return { key, run: (args, options) => dockerCli([...start, ...args], { ...options, env, input }) };
}
