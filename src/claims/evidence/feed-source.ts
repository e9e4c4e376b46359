import { InputError } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { localPath } from "../../storage/files.js";
import type { FedData, FedExperiment } from "./data/fed-data.js";
import { type DocumentText, documentText } from "./document-text.js";
import type { FedDocument, FedDocuments } from "./fed-documents.js";
import { checkLevel } from "./levels.js";
import { documentsIn, isFolder, mayHoldData, readLocal } from "./local-files.js";
import type { Pages } from "./pages.js";
import type { Snapshots } from "./snapshots.js";
import { SourceError } from "./source-error.js";
import { isWebUrl, sourceUrl } from "./source-url.js";

export type FeedSource = { location: string } | { text: string; title?: string };

export interface Feeding {
  documents: FedDocument[];
  experiments: FedExperiment[];
  skipped: { path: string; reason: string }[];
}

interface Stores {
  snapshots: Snapshots;
  pages: Pages;
  fed: FedDocuments;
  fedData: FedData;
}

/** Stores and indexes a URL, a file, a folder or a text. Only a folder's unreadable files are skipped. */
export async function feedSource(
  { snapshots, pages, fed, fedData }: Stores,
  source: FeedSource,
  { level, signal }: { level?: number; signal?: AbortSignal },
): Promise<Feeding> {
  if (level !== undefined) checkLevel(level, "A source's level");
  const documents: FedDocument[] = [];
  const skipped: Feeding["skipped"] = [];
  const add = async (url: string, document: DocumentText): Promise<void> => {
    documents.push(await fed.set(url, await snapshots.add(url, document), level));
  };
  const addFile = async (path: string): Promise<void> =>
    add(sourceUrl(path), await documentText(await readLocal(path)));

  const path = "text" in source || isWebUrl(source.location) ? undefined : localPath(source.location);
  const data = path && (await mayHoldData(path)) ? await fedData.add(path, level) : undefined;
  skipped.push(...(data?.skipped ?? []));

  if ("text" in source) {
    const raw = { location: "The text", bytes: Buffer.from(source.text), contentType: "", name: "Untitled text" };
    const { title, text } = await documentText(raw);
    await add(`fed:${keyOf(text).slice(0, 12)}`, { title: source.title ?? title, text });
  } else if (isWebUrl(source.location)) {
    const url = sourceUrl(source.location);
    documents.push(await fed.set(url, (await pages.get(url, true)).snapshot, level));
  } else if (await isFolder(localPath(source.location))) {
    const skip = (path: string, reason: string): void => void skipped.push({ path, reason });
    for await (const path of documentsIn(localPath(source.location), skip, data !== undefined)) {
      signal?.throwIfAborted();
      await addFile(path).catch((error: unknown) => {
        if (!(error instanceof SourceError)) throw error;
        skip(path, error.reason);
      });
    }
    if (!data && documents.length + skipped.length === 0) {
      throw new InputError(
        `${source.location}  This folder holds no documents. Feed HTML, PDF, Markdown, text, logs or scans.`,
      );
    }
  } else if (!data) await addFile(localPath(source.location));
  return { documents, experiments: data ? [data.experiment] : [], skipped };
}
