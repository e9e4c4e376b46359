import { checkDocument, type Placed } from "../../storage/document-check.js";
import { depthInData, isLiveTask, mapLeaves } from "./live.js";
import { type FlowSpec, specSchema } from "./spec.js";
import type { FlowTask } from "./task.js";

/** Where a task was written. */
export interface Origin {
  /** `file:line:col`, or `file tasks[N]` for code. */
  place: string;
  folder: string;
  /** Its name as it was typed there. */
  name?: string;
}

/** A symbol survives the copies that merging makes, and is never printed or compared. */
export const ORIGIN = Symbol("origin");
export type PlacedTask = FlowTask & { [ORIGIN]: Origin };

/** A checked spec with one spelling for each field, no nulls, and a record for each task. */
export interface NormalSpec extends FlowSpec {
  tasks?: readonly PlacedTask[];
}

export const inCode = (label: string, value: unknown): Placed => ({ value, place: () => label });

function placed(task: string | object, index: number, { place }: Placed, folder: string): PlacedTask {
  const fields: FlowTask = typeof task === "string" ? { name: task } : isLiveTask(task) ? { factory: task } : task;
  const at = place(["tasks", index]);
  const origin = { place: /:\d+$/.test(at) ? at : `${at} tasks[${index}]`, folder, name: fields.name ?? undefined };
  return { [ORIGIN]: origin, ...fields };
}

export function normalise(document: Placed, folder: string): NormalSpec {
  checkDocument(document, specSchema);
  // Zod's copy would lose the identity of what it passed.
  const written = document.value as FlowSpec;
  const { $schema, config, ...rest } = mapLeaves(written, (leaf, path) =>
    leaf === null && depthInData(path) <= 0 ? undefined : leaf,
  );
  const spec = rest as NormalSpec;
  if (rest.tasks) spec.tasks = rest.tasks.map((task, index) => placed(task, index, document, folder));
  if (config) spec.defaults = { ...spec.defaults, config: { ...config, ...spec.defaults?.config } };
  if (spec.options?.bundle_url_map) {
    const { bundle_url_map, ...options } = spec.options;
    spec.options = { ...options, bundle_url_mappings: { ...bundle_url_map, ...options.bundle_url_mappings } };
  }
  return spec;
}
