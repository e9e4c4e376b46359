import { createHash } from "node:crypto";
import { keyOf } from "../../core/hash.js";
import { withFile } from "../../storage/files.js";
import type { IdentifiedSample } from "../sample.js";
import { existingPath, filesUnder } from "../sandboxes/sample-files.js";
import { specParts } from "../sandboxes/spec.js";

const CHUNK = 1 << 20;

export function fileDigest(path: string): Promise<string> {
  return withFile(path, async (file) => {
    const hash = createHash("sha256");
    for (let at = 0; at < file.size; at += CHUNK) hash.update(await file.read(at, CHUNK));
    return hash.digest("hex");
  });
}

async function treeDigest(root: string): Promise<string> {
  const files = [];
  for await (const { path, name, executable } of filesUnder(root))
    files.push([name, executable, await fileDigest(path)]);
  return keyOf(files);
}

/** Digests samples, with what their paths hold in place of the paths. A path that many share is read once. */
export function digester(base: string): (sample: IdentifiedSample) => Promise<string> {
  const known = new Map<string, string>();
  async function contentOf(source: unknown): Promise<unknown> {
    const path = typeof source === "string" ? existingPath(source, base)?.path : undefined;
    if (path === undefined) return source;
    if (!known.has(path)) known.set(path, await treeDigest(path));
    return [known.get(path)];
  }
  return async (sample) => {
    const files = [];
    for (const [path, source] of Object.entries(sample.files ?? {})) files.push([path, await contentOf(source)]);
    const spec = sample.sandbox ? specParts(sample.sandbox) : undefined;
    const sandbox = spec && [spec.type, await contentOf(spec.config)];
    return keyOf({ ...sample, files: Object.fromEntries(files), sandbox, setup: await contentOf(sample.setup) });
  };
}
