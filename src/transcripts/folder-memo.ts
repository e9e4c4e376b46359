import { stat } from "node:fs/promises";

const MOST_FOLDERS = 8;

/** Remembers a survey of the last few folders, so that each of a folder's files need not look at all the others. */
export function folderMemo<T>(survey: (folder: string) => Promise<T>): (folder: string) => Promise<T> {
  const surveys = new Map<string, { modified: number; result: Promise<T> }>();
  return async (folder) => {
    const modified = (await stat(folder)).mtimeMs;
    const known = surveys.get(folder);
    const entry = known?.modified === modified ? known : { modified, result: survey(folder) };
    surveys.delete(folder);
    surveys.set(folder, entry);
    for (const oldest of surveys.keys()) if (surveys.size > MOST_FOLDERS) surveys.delete(oldest);
    return entry.result;
  };
}
