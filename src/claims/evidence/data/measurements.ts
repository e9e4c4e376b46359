import type { Data } from "../../../analysis/data.js";
import type { TranscriptsBehind } from "../../../analysis/sql/measure.js";
import { InputError } from "../../../core/errors.js";
import { keyOf } from "../../../core/hash.js";
import { definedOnly, type JsonObject } from "../../../core/json.js";
import { shorten } from "../../../core/text.js";
import { Shelf } from "../shelf.js";
import { shelvesIn } from "../shelves.js";
import type { Snapshots } from "../snapshots.js";
import type { FedData } from "./fed-data.js";
import { findRows } from "./quoted-rows.js";
import type { Inquiry, Reading } from "./readings.js";

/** What a citation of the user's experiments rests on. */
export type Measurement = Inquiry & {
  /** As it was when the agent asked. */
  result: JsonObject[];
  transcripts?: TranscriptsBehind;
  /** Of the data at that time. */
  digest: string;
};

export interface Verification {
  verified: boolean;
  reason?: string;
  transient?: boolean;
  snapshot?: string;
  measurement?: Measurement;
}

export const isMeasurementUrl = (url: string): boolean => /^\s*query:/i.test(url);

const inquiryOf = ({ result, transcripts, digest, ...inquiry }: Measurement): Inquiry => inquiry;
const idOf = (measurement: Measurement): string => keyOf([inquiryOf(measurement), measurement.result]);

export const inquiryText = (inquiry: Inquiry): string =>
  "sql" in inquiry
    ? inquiry.sql
    : `The comparison of ${inquiry.task}${inquiry.baseline ? ` against ${inquiry.baseline}` : ""}`;

/** The queries that agents have run on fed logs and scans, and the check of a citation by running one again. */
export class Measurements {
  readonly #shelf: Shelf<{ measurement: Measurement }>;

  constructor(
    folder: string,
    private readonly fed: FedData,
    private readonly snapshots: Snapshots,
  ) {
    this.#shelf = new Shelf(shelvesIn(folder).queries);
  }

  async #read(inquiry: Inquiry): Promise<Reading & { data: Data }> {
    const [{ readingOf }, data] = await Promise.all([import("./readings.js"), this.fed.open()]);
    return { ...(await readingOf(data, inquiry)), data };
  }

  /** Runs an inquiry for an agent. The url names it together with this result. */
  async take(inquiry: Inquiry): Promise<Reading & { url: string }> {
    const { data, ...reading } = await this.#read(inquiry);
    const { rows: result, transcripts } = reading;
    const measurement = { ...inquiry, result, ...definedOnly({ transcripts }), digest: data.contents.digest };
    await this.#shelf.set(idOf(measurement), { measurement });
    return { ...reading, flaw: reading.flaw ?? gapIn(data), url: `query:${idOf(measurement)}` };
  }

  async #rerun(measurement: Measurement): Promise<Omit<Verification, "verified">> {
    const { sameRows } = await import("../../../analysis/sql/measure.js");
    const { QueryTimeout } = await import("../../../analysis/sql/guard.js");
    const changed = async (now: string): Promise<Omit<Verification, "verified">> => {
      const [gone] = await this.fed.missing();
      if (gone) return { reason: `${gone} is missing. Restore it, or feed its new place.`, transient: true };
      return { reason: `The data has changed since it was cited. ${now}` };
    };
    try {
      const { rows, flaw, data } = await this.#read(inquiryOf(measurement));
      const gap = gapIn(data);
      if (flaw) return { reason: flaw };
      if (gap) return { reason: gap, transient: true };
      return sameRows(rows, measurement.result) ? {} : changed(`It now gives ${shorten(JSON.stringify(rows), 400)}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error instanceof QueryTimeout ? { reason: error.message, transient: true } : changed(error.message);
    }
  }

  /** The quote must be rows of the stored result, and the query must give that result again. */
  async check(url: string, quote: string, known?: Measurement): Promise<Verification> {
    const id = url.trim().slice("query:".length);
    const measurement = [known, this.#shelf.get(id)?.measurement].find((each) => each && idOf(each) === id);
    if (!measurement) return { verified: false, reason: "No query has this address. Cite the url that a tool gave." };
    const text = measurement.result.map((row) => JSON.stringify(row)).join("\n");
    const snapshot = await this.snapshots.add(`query:${id}`, { title: inquiryText(measurement), text });
    const found = findRows(measurement.result, quote);
    const outcome = found.ok ? await this.#rerun(measurement) : { reason: found.problem };
    return { verified: outcome.reason === undefined, ...outcome, snapshot, measurement };
  }
}

/** A figure over some of the files is not the figure that it claims to be. */
function gapIn({ skipped: [first] }: Data): string | undefined {
  return first && `${first.path} cannot be read, so any result may lack rows. Mend or remove it: ${first.reason}`;
}
