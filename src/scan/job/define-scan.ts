import { watchArguments } from "../../core/arguments.js";
import { InputError } from "../../core/errors.js";
import { isRecord, type JsonObject } from "../../core/json.js";
import { checkSettings, type ScanSettings } from "./settings.js";

type Build<Args> = (context: { args: Args }) => ScanSettings | Promise<ScanSettings>;

/** A scan's scanners and settings, as `defineScan` gives them. */
export class ScanJob {
  readonly #definition: ScanSettings | Build<never>;

  /** @internal */
  constructor(definition: ScanSettings | Build<never>) {
    this.#definition = definition;
  }

  /** @internal An argument that the job neither reads nor names in `source` is a mistake. */
  async settings(args: JsonObject, source = String(this.#definition)): Promise<ScanSettings> {
    const definition = this.#definition;
    const isFunction = typeof definition === "function";
    const watch = watchArguments(args, isFunction ? source : "");
    const settings = isFunction ? await definition({ args: watch.watched as never }) : definition;
    const [unused] = watch.unused();
    if (unused)
      throw new InputError(`The job does not use the argument "${unused}". See defineScan(({ args }) => ...).`);
    if (!isRecord(settings)) throw new InputError("defineScan() must give an object, such as { scanners }.");
    return checkSettings("defineScan()", settings);
  }
}

/** A job file's default export. A function gets the `-S` arguments. */
export function defineScan<Args = JsonObject>(definition: ScanSettings | Build<Args>): ScanJob {
  if (typeof definition !== "function") checkSettings("defineScan()", definition ?? {});
  return new ScanJob(definition);
}
