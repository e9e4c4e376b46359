import { messageOf, stackOf } from "../core/errors.js";
import { ModelError } from "../models/backend.js";

/** The model declined to judge, on every try. */
export class RefusalError extends Error {
  override readonly name = "RefusalError";
}

/** A reply held no answer that could be read with certainty. */
export class UnparsedAnswerError extends Error {
  override readonly name = "UnparsedAnswerError";

  constructor(
    message: string,
    /** What is wrong with the reply, in words for the model. */
    readonly problem = message,
  ) {
    super(message);
  }
}

/** A transcript cannot be read, or holds nothing to scan. */
export class TranscriptError extends Error {
  override readonly name = "TranscriptError";
}

export type ScanErrorKind = "refusal" | "unparsed" | "model" | "scanner" | "input";

export interface Failure {
  kind: ScanErrorKind;
  message: string;
  traceback: string;
}

function kindOf(error: unknown): ScanErrorKind {
  if (error instanceof RefusalError) return "refusal";
  if (error instanceof UnparsedAnswerError) return "unparsed";
  if (error instanceof ModelError) return "model";
  return error instanceof TranscriptError ? "input" : "scanner";
}

export function failureOf(error: unknown): Failure {
  return { kind: kindOf(error), message: messageOf(error), traceback: stackOf(error) ?? "" };
}
