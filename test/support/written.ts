import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { sqlPath, withDatabase } from "../../src/sql/database.js";
import { withFile } from "../../src/storage/files.js";
import { readZipDirectory } from "../../src/storage/zip-directory.js";
import { readStored, unpack } from "../../src/storage/zip-member.js";

const unzipped = (path) =>
  withFile(path, async (file) => {
    const texts = [];
    for (const member of (await readZipDirectory(file)).values())
      texts.push(await unpack(member, await readStored(file, member)));
    return texts.join("\n");
  });

const parquetText = (path) =>
  withDatabase(async (database) => {
    const rows = [];
    for await (const row of database.rows(`FROM read_parquet(${sqlPath(path)})`)) rows.push(row);
    return JSON.stringify(rows);
  });

/** The text of every file below a folder, hidden ones too, by its path from there. Logs and Parquet are unpacked. */
export async function textsBelow(root) {
  const texts = {};
  for (const entry of readdirSync(root, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const path = join(entry.parentPath, entry.name);
    const read = path.endsWith(".eval") ? unzipped : path.endsWith(".parquet") ? parquetText : readFileSync;
    texts[relative(root, path)] = String(await read(path));
  }
  return texts;
}
