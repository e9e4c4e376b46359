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
    const read = new Set<string | symbol>();
    const watched = new Proxy(args, { get: (target, name) => read.add(name) && Reflect.get(target, name) });
    const settings = typeof definition === "function" ? await definition({ args: watched as never }) : definition;
    const isUsed = (name: string): boolean =>
      typeof definition === "function" && (read.has(name) || source.includes(name));
    const unused = Object.keys(args).find((name) => !isUsed(name));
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
