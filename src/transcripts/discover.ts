import { ahead } from "../storage/ahead.js";
import { notText } from "../storage/decode.js";
import { reasonToSkip } from "../storage/faults.js";
import { type FileInfo, walk, withFile } from "../storage/files.js";
import { isS3 } from "../storage/location.js";
import { expireRemoteSurveys } from "./folder-memo.js";
import { FORMAT_NAMES, type FormatName, formatNamed } from "./formats.js";
import { cachedFormat, isObject } from "./remote-index.js";

/** A file, or a part of one, that could not be read. */
export interface Skipped {
  path: string;
  reason: string;
}

export interface SourceFile extends FileInfo {
  format: FormatName;
}

const HEAD_BYTES = 1 << 16;

export const KNOWN_FORMATS =
  "Inspect logs, Claude Code and Codex sessions, ATIF trajectories, chat messages and Scout databases";

function mayHoldTranscripts(folder: string): boolean {
  return !folder.startsWith(".") && !folder.startsWith("scan_id=") && folder !== "node_modules";
}

async function formatOf(path: string): Promise<FormatName | undefined> {
  // An .eval log is known by its name, which in S3 saves a request for each.
  const head = /\.eval$/i.test(path) ? Buffer.alloc(0) : await withFile(path, (file) => file.read(0, HEAD_BYTES));
  // Whether such a file holds transcripts cannot be told, so it is reported and not passed over.
  const problem = /\.jsonl?$/i.test(path) && notText(head);
  if (problem) throw new Error(problem);
  for (const name of FORMAT_NAMES) if (await (await formatNamed(name)).recognises(path, head)) return name;
  return undefined;
}

/** The transcript files at or below `sources`. A file of another kind is passed over, unless it was named itself. */
export async function discover(sources: readonly string[], onSkip: (skipped: Skipped) => void): Promise<SourceFile[]> {
  const found = new Map<string, SourceFile>();
  const onUnreadable = (path: string, reason: string): void => onSkip({ path, reason });
  expireRemoteSurveys();
  for (const source of sources) {
    const files: FileInfo[] = [];
    for await (const file of walk(source, { enter: mayHoldTranscripts, onUnreadable })) {
      // Hidden files are other programs' leftovers, such as the "._x.eval" that macOS puts beside "x.eval".
      if (!found.has(file.path) && (file.path === source || !/[/\\]\.[^/\\]*$/.test(file.path))) files.push(file);
    }
    const recognise = async (file: FileInfo): Promise<SourceFile | Skipped | undefined> => {
      const { path } = file;
      try {
        const format = await (isObject(file) ? cachedFormat(file, formatOf) : formatOf(path));
        if (format) return { ...file, format };
        return path === source
          ? { path, reason: `It is in no known format. Inquest reads ${KNOWN_FORMATS}.` }
          : undefined;
      } catch (error) {
        return { path, reason: reasonToSkip(error) };
      }
    };
    for await (const file of ahead(files, recognise, isS3(source) ? undefined : 1)) {
      if (file && "format" in file) found.set(file.path, file);
      else if (file) onSkip(file);
    }
  }
  return [...found.values()];
}
