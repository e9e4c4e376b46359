import { join } from "node:path";
import { inquiryText, type Measurement } from "../../../claims/evidence/data/measurements.js";
import { findRows } from "../../../claims/evidence/data/quoted-rows.js";
import type { CheckedSource } from "../../../claims/evidence/evidence-store.js";
import { evidenceFolder, shelvesIn } from "../../../claims/evidence/shelves.js";
import { type Snapshot, Snapshots } from "../../../claims/evidence/snapshots.js";
import { keyOf } from "../../../core/hash.js";
import type { Site } from "../../../site/site.js";
import { inside, stampOf } from "./dish-files.js";
import { placeOf } from "./places.js";
import { quoteSpan } from "./quote-span.js";

const CONTEXT = 220;
const MOST_KEPT = 1000;

export const snapshotFile = (site: Site, dish: string, id: string): string =>
  inside(site, shelvesIn(evidenceFolder(dish)).snapshots, `${id}.json`);

/** Undefined if it is missing or was edited. */
export function snapshotIn(site: Site, dish: string, id: string): Snapshot | undefined {
  return new Snapshots(join(snapshotFile(site, dish, id), "..")).find(id);
}

export interface Copy {
  id: string;
  retrieved_at: string;
  /** The quote as the source has it, with the text on either side. */
  excerpt?: { from: number; to: number; before: string; quote: string; after: string };
}

function copyOf(site: Site, dish: string, id: string, quote: string): Copy | undefined {
  const snapshot = snapshotIn(site, dish, id);
  if (!snapshot) return undefined;
  const { text, retrieved_at } = snapshot;
  const span = quoteSpan(text, quote);
  if (!span) return { id, retrieved_at };
  const [from, to] = span;
  const [head, tail] = [text.slice(Math.max(0, from - CONTEXT), from), text.slice(to, to + CONTEXT)];
  const before = from > CONTEXT ? head.replace(/^\S{0,30}/, "…") : head;
  const after = to + CONTEXT < text.length ? tail.replace(/\S{0,30}$/, "…") : tail;
  return { id, retrieved_at, excerpt: { from, to, before, quote: text.slice(from, to), after } };
}

const copies = () => new Map<string, Copy | undefined>();

/** A cell is read again at each of its events, and a snapshot may have millions of characters. */
function keptCopy(site: Site, dish: string, id: string, quote: string): Copy | undefined {
  const [kept, key] = [site.keep(copies), keyOf([dish, id, quote, stampOf(snapshotFile(site, dish, id))])];
  if (kept.size > MOST_KEPT) kept.clear();
  if (!kept.has(key)) kept.set(key, copyOf(site, dish, id, quote));
  return kept.get(key);
}

function measurementOf(site: Site, measurement: Measurement, quote: string) {
  const { result, transcripts } = measurement;
  const without = (index: number) => result.filter((row) => JSON.stringify(row) !== JSON.stringify(result[index]));
  const isFound = findRows(result, quote).ok;
  return {
    inquiry: inquiryText(measurement),
    // A row is quoted if the check would fail without it.
    rows: result.map((values, index) => ({ values, isQuoted: isFound && !findRows(without(index), quote).ok })),
    transcripts: transcripts && {
      ...transcripts,
      examples: transcripts.examples.map(({ transcript_id, source_uri, task_id, model }) => {
        const source = source_uri ? site.locations.findId(source_uri) : undefined;
        return { id: transcript_id, source, task_id, model, isOutside: Boolean(source_uri) && !source };
      }),
    },
  };
}

export function sourceView(site: Site, dish: string, source: CheckedSource) {
  const { url, snapshot, measurement, ...rest } = source;
  const hasCopy = snapshot !== undefined && !measurement;
  const copy = hasCopy ? keptCopy(site, dish, snapshot, source.quote) : undefined;
  return {
    ...rest,
    url: placeOf(site, url),
    copy,
    isCopyLost: hasCopy && !copy,
    measurement: measurement && measurementOf(site, measurement, source.quote),
  };
}

export type SourceView = ReturnType<typeof sourceView>;
