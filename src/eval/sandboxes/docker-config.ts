import { basename, dirname } from "node:path";
import { z } from "zod";
import { keyOf } from "../../core/hash.js";
import { readText } from "../../storage/decode.js";
import { checkValue } from "../../storage/document-check.js";
import { localPath } from "../../storage/files.js";
import { type Compose, readCompose } from "./docker-compose.js";
import { existingPath } from "./sample-files.js";
import type { SpecParts } from "./spec.js";

const DEFAULT_FILES = ["compose.yaml", "compose.yml", "docker-compose.yaml", "docker-compose.yml", "Dockerfile"];
const DEFAULT_IMAGE = "python:3.12-bookworm";

const schema = z
  .strictObject({
    image: z.string().regex(/^[a-z\d][\w./:@-]*$/, 'Expected a file, or the name of an image such as "node:22"'),
    dockerfile: z.string(),
    network: z.string().regex(/^\w[\w.:-]*$/, 'Expected the name of a network, such as "bridge"'),
    memory: z.string().regex(/^\d+(\.\d+)?[bkmg]b?$/i, 'Expected a size, such as "2g"'),
    cpus: z.number().positive(),
  })
  .partial()
  .refine(({ image, dockerfile }) => !(image && dockerfile), 'Give "image" or "dockerfile", not both');

export interface Single {
  image: string;
  build?: { dockerfile: string; context: string };
  /** For `docker run`. */
  flags: string[];
}

export type DockerConfig = { config: SpecParts["config"]; content: unknown } & (
  | { compose: Compose }
  | { single: Single }
);

function namesDockerfile(config: string, base: string): boolean {
  return (
    /^Dockerfile(\.|$)|\.[Dd]ockerfile$/.test(basename(config)) ||
    /^[./~]/.test(config) ||
    existingPath(config, base)?.isFile === true
  );
}

export async function readDockerConfig(given: SpecParts["config"], base: string): Promise<DockerConfig> {
  const config = given ?? DEFAULT_FILES.find((name) => existingPath(name, base)) ?? DEFAULT_IMAGE;
  if (typeof config === "string" && /\.ya?ml$/i.test(config)) {
    const compose = await readCompose(localPath(config, base));
    return { config, content: [compose.text, compose.dockerfiles], compose };
  }
  const named =
    typeof config !== "string" ? config : { [namesDockerfile(config, base) ? "dockerfile" : "image"]: config };
  const { image, dockerfile: file, network = "none", memory, cpus } = checkValue("The docker sandbox", named, schema);
  const flags = Object.entries({ network, memory, cpus }).flatMap(([flag, value]) =>
    value ? [`--${flag}=${value}`] : [],
  );
  const beside = image === undefined ? existingPath("Dockerfile", base)?.path : undefined;
  const dockerfile = file === undefined ? beside : localPath(file, base);
  if (dockerfile === undefined) {
    const single = { image: image ?? DEFAULT_IMAGE, flags };
    return { config, content: single, single };
  }
  const text = await readText(dockerfile);
  // Two projects may have the same Dockerfile and copy different files in, so the tag depends on where it is.
  const single = {
    image: `inquest-${keyOf([dockerfile, text])}`,
    build: { dockerfile, context: dirname(dockerfile) },
    flags,
  };
  return { config, content: { text, flags }, single };
}
