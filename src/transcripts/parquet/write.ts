import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import type { Transcript } from "../../core/transcript.js";
import { StagedTable } from "../../sql/staged-table.js";
import { scratchFolder } from "../../storage/write.js";
import { Columns } from "./row.js";
import { fileStamp, updateIndex } from "./scout-index.js";

/** Before compression. DuckDB's memory while it writes a file follows this. */
const FILE_CHARACTERS = 64 << 20;
const MOST_COLUMNS = 1000;

/** Adds a transcript's row, and gives its size. */
function stage(transcript: Transcript, columns: Columns, table: StagedTable): number {
  try {
    const row = columns.row(transcript);
    table.add(row);
    return Object.entries(row).reduce((sum, [name, cell]) => sum + name.length + String(cell).length, 0);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const problem = "is too large for a row of a database (about 500 MB). Leave it out, and scan its file directly.";
    throw new InputError(`Transcript ${transcript.transcript_id} ${problem}`, { cause: error });
  }
}

/** Adds transcripts to a Scout database. The caller holds the lock, and leaves out those that are there already. */
export async function appendToDatabase(
  folder: string,
  transcripts: AsyncIterable<Transcript>,
): Promise<{ added: number; files: string[] }> {
  const scratch = await scratchFolder();
  const files: string[] = [];
  let added = 0;
  let batch: { columns: Columns; table: StagedTable; size: number } | undefined;

  const begin = () => {
    const columns = new Columns();
    return { columns, table: new StagedTable(join(scratch.path, "rows.jsonl"), columns.types), size: 0 };
  };
  const finish = async (table: StagedTable) => {
    const path = join(folder, `transcripts_${fileStamp()}.parquet`);
    await table.writeParquet(path);
    files.push(path);
    added += table.count;
  };

  try {
    for await (const transcript of transcripts) {
      batch ??= begin();
      batch.size += stage(transcript, batch.columns, batch.table);
      if (batch.size < FILE_CHARACTERS && batch.columns.types.size < MOST_COLUMNS) continue;
      await finish(batch.table);
      batch = undefined;
    }
    if (batch) await finish(batch.table);
  } finally {
    batch?.table.close();
    await scratch.remove();
    await updateIndex(folder);
  }
  return { added, files };
}
