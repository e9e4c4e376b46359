import { statSync } from "node:fs";
import { extname, relative, sep } from "node:path";
import { InputError } from "../../core/errors.js";
import { localPath, walk } from "../../storage/files.js";
import type { Sample } from "../sample.js";

/** The file or folder that a text names, if it names one. */
export function existingPath(source: string, base: string): { path: string; isFile: boolean } | undefined {
  if (source === "" || source.length > 4096 || source.includes("\n")) return undefined;
  try {
    const path = localPath(source, base);
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && (stats.isFile() || stats.isDirectory()) ? { path, isFile: stats.isFile() } : undefined;
  } catch {
    // Text that is no path at all, such as one with a name that is too long.
    return undefined;
  }
}

/** The files at or below `root`, each with its `name` from there, which is "" for `root` itself. */
export async function* filesUnder(root: string): AsyncGenerator<{ path: string; name: string; executable: boolean }> {
  const onUnreadable = (path: string, reason: string): never => {
    throw new InputError(`${path}  A sample's file cannot be read: ${reason}`);
  };
  for await (const { path } of walk(root, { enter: () => true, onUnreadable })) {
    yield { path, name: relative(root, path).replaceAll(sep, "/"), executable: (statSync(path).mode & 0o100) !== 0 };
  }
}

/** The bytes of a `data:` URL, or else of the text itself. */
export function inlineBytes(source: string): Buffer {
  const [start, base64] = /^data:(?:[\w.+-]+\/[\w.+-]+)?(?:;[\w-]+=[^;,\s]*)*(;base64)?,/.exec(source) ?? [];
  if (start === undefined) return Buffer.from(source);
  const data = source.slice(start.length);
  if (base64) return Buffer.from(data, "base64");
  const byte = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return Buffer.from(
    Buffer.from(data)
      .toString("latin1")
      .replace(/%([\da-f]{2})/gi, byte),
    "latin1",
  );
}

/** A mistyped path would otherwise become the content of the file, and the model would be blamed. */
function sourceProblem(source: string, ending: string, base: string): string | undefined {
  const asText = `If it is the text itself, write "data:,${source}".`;
  if (/^(https?|s3):\/\/\S+$/.test(source)) return `Inquest does not download files. Give a local path. ${asText}`;
  const isPath = /^[\w.~/-]+\.[a-z]\w*$/i.test(source) && (source.includes("/") || extname(source) === ending);
  return isPath && !existingPath(source, base) ? `There is no file "${source}". Check the path. ${asText}` : undefined;
}

function destinationProblem(path: string): string | undefined {
  if (path === "" || path.includes("\0")) return "This is not a path. Name the file.";
  return /^[\w-]+:/.test(path) ? "Files go to the default service only. Remove the service's name." : undefined;
}

export function checkSampleFiles({ files = {}, setup }: Sample, base: string, place: string): void {
  for (const [path, source] of Object.entries(files)) {
    const problem = destinationProblem(path) ?? sourceProblem(source, extname(path), base);
    if (problem) throw new InputError(`${place}  files[${JSON.stringify(path)}]: ${problem}`);
  }
  if (setup === undefined) return;
  const isFolder = existingPath(setup, base)?.isFile === false;
  const problem = isFolder ? "This is a folder. Name a script." : sourceProblem(setup, ".sh", base);
  if (problem) throw new InputError(`${place}  setup: ${problem}`);
}
