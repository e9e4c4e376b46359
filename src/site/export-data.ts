import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { environmentKeys, REDACTED } from "../core/errors.js";
import { reasonToSkip } from "../storage/faults.js";
import type { Skipped } from "../transcripts/discover.js";
import { type Exported, type ExportedTable, exportedFile } from "./address.js";
import type { Areas, Many } from "./area.js";
import type { Site } from "./site.js";

const CHUNK_ROWS = 2000;

/** An agent that prints its environment leaves the user's keys in a transcript. */
function keyHider(): (json: string) => string {
  const keys = environmentKeys();
  const hide = (text: string): string => keys.reduce((rest, key) => rest.replaceAll(key, REDACTED), text);
  return (json) =>
    keys.some((key) => json.includes(JSON.stringify(key).slice(1, -1)))
      ? JSON.stringify(JSON.parse(json), (_, value: unknown) => (typeof value === "string" ? hide(value) : value))
      : json;
}

async function inChunks(
  rows: Many<object>,
  write: (chunk: number, rows: object[]) => Promise<void>,
): Promise<ExportedTable> {
  const pending: object[] = [];
  let [total, chunks] = [0, 0];
  for await (const row of await rows) {
    total++;
    if (pending.push(row) === CHUNK_ROWS) await write(chunks++, pending.splice(0));
  }
  if (pending.length > 0) await write(chunks, pending);
  return { total, chunkRows: CHUNK_ROWS };
}

/** Writes every exported resource, holding one document or one chunk of rows at a time. */
export async function exportData(
  site: Site,
  areas: Areas,
  folder: string,
  signal?: AbortSignal,
): Promise<{ files: number; bytes: number; skipped: Skipped[] }> {
  const report = { files: 0, bytes: 0, skipped: [] as Skipped[] };
  const withoutKeys = keyHider();
  async function write(file: string, content: Exported<unknown>): Promise<void> {
    signal?.throwIfAborted();
    const bytes = Buffer.from(withoutKeys(JSON.stringify(content)));
    await mkdir(dirname(join(folder, file)), { recursive: true });
    await writeFile(join(folder, file), bytes);
    report.files++;
    report.bytes += bytes.length;
  }
  for (const [area, resources] of Object.entries(areas)) {
    for (const [name, resource] of Object.entries(resources)) {
      if (resource.kind !== "document" && resource.kind !== "table") continue;
      for await (const params of (await resource.exported?.(site)) ?? []) {
        const file = (chunk?: number): string => exportedFile(`${area}/${name}`, params, chunk);
        let content: Exported<unknown>;
        try {
          const value = await (resource.kind === "document"
            ? resource.read(site, params)
            : inChunks(resource.rows(site, params), (chunk, rows) => write(file(chunk), { value: rows })));
          content = { value: value ?? null };
        } catch (error) {
          signal?.throwIfAborted();
          const reason = reasonToSkip(error);
          content = { problem: site.locations.withIds(reason) };
          report.skipped.push({ path: `${area}/${name} ${JSON.stringify(params)}`, reason });
        }
        await write(file(), content);
      }
    }
  }
  return report;
}
