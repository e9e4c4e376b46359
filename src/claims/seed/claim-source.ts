import { existsSync } from "node:fs";
import { InputError } from "../../core/errors.js";
import { shorten } from "../../core/text.js";
import { localPath } from "../../storage/files.js";
import type { EvidenceStore } from "../evidence/evidence-store.js";
import { THESIS, thesisPrompt } from "../prompts/framing.js";
import type { Seeding } from "./seeding.js";

const LONGEST_CLAIM = 500;
const LONGEST_DOCUMENT = 60_000;
const URL_ALONE = /^[a-z][a-z\d+]+:\/\/\S+$/i;
const PATH_ALONE = /^(\.{0,2}\/|~\/)\S+$|^.+\.(md|markdown|txt|pdf|html?|ya?ml)$/i;

/** A source that cannot be read is an error, and never the text of a claim. */
export async function readSource(source: string, evidence: EvidenceStore): Promise<{ title?: string; text: string }> {
  if (!source.trim()) throw new InputError("The claim is empty. Give its text, a file or a URL.");
  const isFile = !source.includes("://") && existsSync(localPath(source));
  if (isFile && /\.ya?ml$/i.test(source))
    throw new InputError(`${source} looks like a decomposition. Pass it with --from.`);
  if (isFile || URL_ALONE.test(source)) return evidence.extract(source);
  if (PATH_ALONE.test(source))
    throw new InputError(`There is no file ${source}. If this is a claim, end it with a full stop.`);
  return { text: source };
}

/** Text and short documents are the claim as they stand. A longer document is asked for its thesis. */
export async function claimOf({ title, text }: { title?: string; text: string }, seeding: Seeding): Promise<string> {
  const plain = text.replace(/\s+/g, " ").trim();
  if (!plain) throw new InputError("The source holds no text. Give the claim itself.");
  if (title === undefined || plain.length <= LONGEST_CLAIM) return plain;
  const prompt = thesisPrompt(title, shorten(text, LONGEST_DOCUMENT));
  return (await seeding.ask(["thesis", prompt], { prompt, schema: THESIS })).claim;
}
