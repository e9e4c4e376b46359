import type { TranscriptFormat } from "./format.js";

/** In the order that they are tried. Scans store these names, so a name never changes. */
const LOADERS = {
  "inspect-eval": async () => (await import("./inspect/format.js")).inspectEval,
  "inspect-json": async () => (await import("./inspect/format.js")).inspectJson,
  "claude-code": async () => (await import("./claude-code/format.js")).claudeCode,
  codex: async () => (await import("./codex/format.js")).codex,
  atif: async () => (await import("./atif/format.js")).atif,
  chat: async () => (await import("./chat/format.js")).chat,
  parquet: async () => (await import("./parquet/format.js")).parquetDatabase,
} satisfies Record<string, () => Promise<TranscriptFormat<unknown>>>;

export type FormatName = keyof typeof LOADERS;
export const FORMAT_NAMES = Object.keys(LOADERS) as FormatName[];

const loaded = new Map<FormatName, Promise<TranscriptFormat<unknown>>>();

export function formatNamed(name: FormatName): Promise<TranscriptFormat<unknown>> {
  const format = loaded.get(name) ?? LOADERS[name]();
  loaded.set(name, format);
  return format;
}
