import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../core/errors.js";
import { camelKeys, definedOnly, isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import { rejectUnknownOptions, suggest } from "../../core/suggest.js";
import { switchIn } from "../../storage/document-spellings.js";
import { type AnyScanner, definitionOf } from "../definition.js";
import type { LlmScannerOptions } from "../judge/options.js";
import type { ScannerSpec } from "./settings.js";

const SWITCH = /^(regex|ignore_?case|word_?boundary|allow_?none|exclude\w+)$/i;

/** Python reads YAML's `no` and `off` as false. Here they are text, which would pass for true. */
function withSwitches(params: JsonObject): JsonObject {
  const read = (name: string, value: JsonValue): JsonValue => {
    if (["preprocessor", "answer"].includes(name) && isRecord(value)) return withSwitches(value);
    if (!SWITCH.test(name) || value === null || typeof value === "boolean") return value;
    const meant = typeof value === "object" ? undefined : switchIn(value);
    if (meant === undefined) throw new InputError(`"${name}" must be true or false, not ${JSON.stringify(value)}.`);
    return meant;
  };
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, read(name, value)]));
}

async function grep(params: JsonObject): Promise<AnyScanner> {
  const { grepScanner } = await import("../grep/grep-scanner.js");
  const { pattern, ...options } = camelKeys(params);
  return grepScanner(pattern as string, options);
}

async function judge(params: JsonObject): Promise<AnyScanner> {
  const { llmScanner } = await import("../judge/llm-scanner.js");
  const options = camelKeys(params);
  if (isRecord(options.preprocessor)) options.preprocessor = camelKeys(options.preprocessor);
  if (isRecord(options.answer)) {
    const { answerMultiLabel } = await import("../answers/labels.js");
    rejectUnknownOptions("A multi-label answer", camelKeys(options.answer), ["labels", "allowNone"]);
    const { labels, ...rest } = camelKeys(options.answer);
    options.answer = answerMultiLabel(labels as string[], rest);
  }
  if (typeof options.reducer === "string") {
    const { ResultReducer } = await import("../judge/reducers.js");
    const reducers = new Map<string, unknown>(Object.entries({ ...ResultReducer, llm: ResultReducer.llm() }));
    if (!reducers.has(options.reducer)) {
      throw new InputError(`Unknown reducer "${options.reducer}". ${suggest(options.reducer, [...reducers.keys()])}`);
    }
    options.reducer = reducers.get(options.reducer);
  }
  return llmScanner(options as Partial<LlmScannerOptions> as LlmScannerOptions);
}

const BUILT_IN = new Map(
  Object.entries({ grep_scanner: grep, grepScanner: grep, llm_scanner: judge, llmScanner: judge }),
);

export async function builtIn({ name, params = {} }: ScannerSpec): Promise<AnyScanner> {
  const build = BUILT_IN.get(name.replace(/^inspect_scout\//, ""));
  if (build) return build(withSwitches(params));
  throw new InputError(`The scanner "${name}" needs a "file". Without one, use grep_scanner or llm_scanner.`);
}

/** The spec that would build this scanner again, if it is a built-in one whose options are plain data. */
export function specFor(scanner: AnyScanner): ScannerSpec | undefined {
  const definition = definitionOf(scanner);
  if (!definition || definition.kind === "scanner") return undefined;
  const params = definedOnly({ ...definition.params, name: definition.name }) as JsonObject;
  const isPlain = !isRecord(params.answer) && isDeepStrictEqual(JSON.parse(JSON.stringify(params)), params);
  return isPlain ? { name: definition.kind, params } : undefined;
}
