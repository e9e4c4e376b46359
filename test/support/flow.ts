import { join } from "node:path";
import { loadSpec } from "../../src/flow/index.js";
import { resolveSpec } from "../../src/flow/resolve/resolve-spec.js";
import { folder } from "./folders.js";

/** A folder of specs. Each is given as text, or as a value to write as JSON. */
export function specFolder(files) {
  const texts = Object.entries(files).map(([name, spec]) => [
    name,
    typeof spec === "string" ? spec : JSON.stringify(spec),
  ]);
  return folder(Object.fromEntries(texts));
}

/** Loads the first of `files`, and returns its data alone. */
export async function loaded(files, options = {}) {
  return JSON.parse(JSON.stringify(await loadSpec(join(specFolder(files), Object.keys(files)[0]), options)));
}

export const resolved = (spec, options = {}) =>
  resolveSpec({ log_dir: "logs", ...spec }, { baseDir: folder(), ...options });

export const resolvedFile = async (file, options = {}) => resolveSpec(await loadSpec(file, options));

export const liveTask = () => Object.assign(() => ({}), { [Symbol.for("inquest.task")]: true });
