import type { TranscriptContent } from "../../core/content-filter.js";
import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { Transcript } from "../../core/transcript.js";
import type { ModelLike } from "../../models/get-model.js";
import type { AnswerSpec, ValueToFloat } from "../answers/answer.js";
import { refusalRetries } from "../answers/generate-answer.js";
import { checkConversationOptions } from "../conversations/conversations.js";
import { FILTER_NAMES, filtersOf } from "../loader.js";
import { checkPreprocessor, type MessagesPreprocessor } from "../render/messages-as-str.js";
import { refuseScoutOptions } from "../render/scout-options.js";
import type { Reducer } from "./reducers.js";

type PerTranscript<T> = T | ((transcript: Transcript) => T | Promise<T>);

export interface LlmScannerOptions {
  /** May be left out when there is a `template`. */
  question?: PerTranscript<string>;
  answer: AnswerSpec;
  /** Runs before a numeric reducer, and after any other. */
  valueToFloat?: ValueToFloat;
  /** A Jinja template for the whole prompt. */
  template?: string;
  templateVariables?: PerTranscript<Record<string, unknown>>;
  preprocessor?: MessagesPreprocessor;
  /** Defaults to the scan's model. */
  model?: ModelLike;
  /** When the scan has a model for this role, that one judges. */
  modelRole?: string;
  /** How many times to ask again after a refusal: 3 by default and for `true`, none for `false`. */
  retryRefusals?: boolean | number;
  name?: string;
  /** What to load. All messages are, unless this says otherwise. */
  content?: TranscriptContent;
  /** In tokens. Defaults to the model's, or 128,000 for an unknown model. */
  contextWindow?: number;
  /** Which stretches between compactions to read: all (the default), the last, or the last so many. */
  compaction?: "all" | "last" | number;
  /** How many levels of agents to read in a timeline. 1 is the top agent alone. */
  depth?: number;
  /** The name of a timeline stored with the transcript, to read in place of the first. */
  timeline?: string;
  reducer?: Reducer;
}

const NAMES = `question answer valueToFloat template templateVariables preprocessor model modelRole retryRefusals name
  content contextWindow compaction depth timeline reducer`.split(/\s+/);

export function checkOptions(options: LlmScannerOptions): void {
  if (!isRecord(options as unknown)) throw new InputError("llmScanner() takes { question, answer }.");
  refuseScoutOptions("llmScanner()", options);
  rejectUnknownOptions("llmScanner()", options, NAMES);
  const { question, template, contextWindow, content = {} } = options;
  if (!question && !template) throw new InputError('llmScanner() needs a "question" or a "template".');
  if (question !== undefined && typeof question !== "string" && typeof question !== "function") {
    throw new InputError('llmScanner(): "question" must be text, or a function of the transcript that returns text.');
  }
  if (template != null && typeof template !== "string") {
    throw new InputError('llmScanner(): "template" must be one text. Join a pair of templates into one.');
  }
  if (options.templateVariables && !template)
    throw new InputError('llmScanner(): "templateVariables" needs a "template".');
  for (const name of ["valueToFloat", "reducer"] as const) {
    if (options[name] !== undefined && typeof options[name] !== "function") {
      throw new InputError(`llmScanner(): "${name}" must be a function.`);
    }
  }
  rejectUnknownOptions("llmScanner(): content", content, FILTER_NAMES);
  filtersOf("llmScanner()", content);
  checkPreprocessor(options.preprocessor);
  refusalRetries(options.retryRefusals);
  checkConversationOptions("llmScanner()", options);
  if (contextWindow !== undefined && !(Number.isInteger(contextWindow) && contextWindow > 0)) {
    throw new InputError(
      `llmScanner(): "contextWindow" must be a number of tokens, not ${JSON.stringify(contextWindow)}.`,
    );
  }
}

export async function valueFor<T>(setting: PerTranscript<T>, transcript: Transcript): Promise<T> {
  return typeof setting === "function" ? (setting as (transcript: Transcript) => T | Promise<T>)(transcript) : setting;
}
