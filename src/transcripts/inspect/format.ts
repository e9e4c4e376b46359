import type { TranscriptFormat } from "../format.js";
import { type EvalLocator, indexEvalLog, readEvalSample } from "./eval-log.js";
import { indexJsonLog, type JsonLocator, readJsonSample } from "./json-log.js";
import { isJsonLog } from "./recognise.js";

/** Inspect AI's `.eval` logs: a ZIP archive with a member per sample. */
export const inspectEval: TranscriptFormat<EvalLocator> = {
  recognises: (path) => /\.eval$/i.test(path),
  index: indexEvalLog,
  read: readEvalSample,
};

/** Inspect AI's `.json` logs: one object with every sample in it. */
export const inspectJson: TranscriptFormat<JsonLocator> = {
  recognises: isJsonLog,
  index: indexJsonLog,
  read: readJsonSample,
};
