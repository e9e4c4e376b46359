import { messageOf } from "../core/errors.js";
import { type FileInfo, walk, withFile } from "../storage/files.js";
import { FORMAT_NAMES, type FormatName, formatNamed } from "./formats.js";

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
  const head = await withFile(path, (file) => file.read(0, HEAD_BYTES));
  for (const name of FORMAT_NAMES) if (await (await formatNamed(name)).recognises(path, head)) return name;
  return undefined;
}

/** The transcript files at or below `sources`. A file of another kind is passed over, unless it was named itself. */
export async function discover(sources: readonly string[], onSkip: (skipped: Skipped) => void): Promise<SourceFile[]> {
  const found = new Map<string, SourceFile>();
  const onUnreadable = (path: string, reason: string): void => onSkip({ path, reason });
  for (const source of sources) {
    for await (const file of walk(source, { enter: mayHoldTranscripts, onUnreadable })) {
      const { path } = file;
      // Hidden files are other programs' leftovers, such as the "._x.eval" that macOS puts beside "x.eval".
      if (found.has(path) || (path !== source && /[/\\]\.[^/\\]*$/.test(path))) continue;
      try {
        const format = await formatOf(path);
        if (format) found.set(path, { ...file, format });
        else if (path === source) onSkip({ path, reason: `It is in no known format. Inquest reads ${KNOWN_FORMATS}.` });
      } catch (error) {
        onUnreadable(path, messageOf(error));
      }
    }
  }
  return [...found.values()];
}
