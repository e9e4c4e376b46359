import { holdsTarget } from "../../scan/validation/fields.js";
import { columnKey, streamTable } from "../../storage/table.js";
import type { Site } from "../site.js";

const isHeader = (keys: readonly string[]): boolean => keys.includes("id") && keys.some(holdsTarget);

async function isValidationFile(path: string): Promise<boolean> {
  for await (const [{ names }] of streamTable(path, { isHeader })) return isHeader(names.map(columnKey));
  return false;
}

/** The ids of the CSV and TSV files whose header is a validation file's. */
export async function labelFiles({ locations }: Site): Promise<string[]> {
  const ids = new Set<string>();
  for (const root of locations.roots)
    for (const { path, isFolder } of await locations.list(root))
      if (!isFolder && /\.[ct]sv$/i.test(path) && (await isValidationFile(path).catch(() => false)))
        ids.add(locations.idOf(path));
  return [...ids].sort();
}
