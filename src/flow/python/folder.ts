import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { keyOf } from "../../core/hash.js";
import { definedOnly } from "../../core/json.js";
import { publicUrl } from "../../models/settings.js";
import { isTransport } from "../../models/transport.js";
import { readVersioned } from "../../storage/versioned.js";
import { writeJson } from "../../storage/write.js";
import { withoutSecrets } from "../record/secrets.js";
import type { Entry, SentModel } from "./entry.js";
import type { Built, PythonLane, PythonTask } from "./task.js";

const VERSION = 1;
const MARKER = ".inquest-task.json";
const NO_EFFECT_ON_SAMPLES = /^(name|description|epochs|fail_on_error|continue_on_fail|checkpoint|headline_metric)$/;

const without = (record: object, isLeftOut: (name: string) => boolean) =>
  Object.fromEntries(Object.entries(record).filter(([name]) => !isLeftOut(name)));

/** A model's settings and arguments, with no key. */
export const settingsOf = ({ config, model_args }: SentModel) =>
  withoutSecrets({ config: without(config, isTransport), model_args: model_args ?? {} });

const placeOf = ({ model, endpoint }: PythonLane): string => `${model} ${publicUrl(endpoint).replace(/\/+$/, "")}`;

/** Inspect's own identifier leaves out the code, the data, the scorer, the endpoint, the sandbox and the samples. */
export function determinantsOf(built: Built, entry: Entry): Record<string, string> {
  const { sandbox, approval, review, score, sample_id, sample_shuffle } = entry.options;
  const steps = (written: Entry["solver"]) =>
    written?.map(({ name, args }) => [name?.replace(/^.*[/\\](?=[^/\\]*\.py)/, ""), args]) ?? null;
  const roles = Object.entries(built.roles).map(([role, lanes]) => [
    role,
    [lanes.map(placeOf), [entry.model_roles[role] ?? []].flat().map(settingsOf)],
  ]);
  const parts = {
    ...{ name: [built.name, built.source.replace(/^.*@/, "")], code: built.code, dataset: built.data },
    ...{ arguments: built.args, model: placeOf(built.lane), settings: settingsOf(built.model) },
    ...{ roles: Object.fromEntries(roles), solver: steps(entry.solver), scorer: steps(entry.scorer) },
    "limits or sandbox": {
      ...without(entry.fields, (name) => NO_EFFECT_ON_SAMPLES.test(name)),
      ...definedOnly({ sandbox, approval, review }),
    },
    samples: [sample_id ?? null, sample_shuffle ?? false, score ?? true],
  };
  return Object.fromEntries(Object.entries(parts).map(([name, value]) => [name, keyOf(value)]));
}

export const folderOf = (logDir: string, name: string, determinants: object): string =>
  join(logDir, `${name.replace(/[^\w-]+/g, "-").slice(0, 80)}-${keyOf(determinants).slice(0, 16)}`);

/** Whether a file, named from the log folder, is in a Python task's subfolder. `names` are all that there are. */
export const isPythonWork = (name: string, names: ReadonlySet<string>): boolean =>
  names.has(name.replace(/\/[^/]+$/, `/${MARKER}`)) && name.includes("/");

interface Marker {
  version: number;
  name: string;
  model: string;
  determinants: Record<string, string>;
}

export function markFolder({ folder, name, lane, determinants }: PythonTask): Promise<void> {
  return writeJson(join(folder, MARKER), { version: VERSION, name, model: lane.model, determinants });
}

/** The subfolders that hold these tasks, or earlier versions of them. */
export function relatedFolders(logDir: string, tasks: readonly PythonTask[]): (Marker & { folder: string })[] {
  const ours = new Set(tasks.map(({ name, lane }) => `${name} ${lane.model}`));
  return (ours.size > 0 && existsSync(logDir) ? readdirSync(logDir) : []).flatMap((name) => {
    const folder = join(logDir, name);
    const marker = readVersioned<Marker>(join(folder, MARKER), VERSION);
    return marker && ours.has(`${marker.name} ${marker.model}`) ? { ...marker, folder } : [];
  });
}
