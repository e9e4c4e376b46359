import { realpathSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { InputError } from "../../core/errors.js";
import { definedOnly } from "../../core/json.js";
import type { Sample } from "../sample.js";
import { existingPath } from "../sandboxes/sample-files.js";
import { specParts } from "../sandboxes/spec.js";
import { mapLocalMedia } from "./media.js";

/** Makes the paths that start from a dataset's `folder` start from `base`, as those of other samples do. */
export function rebased(sample: Sample, folder: string, base: string): Sample {
  if (folder === resolve(base)) return sample;
  const moved = (source: string): string => {
    const found = existingPath(source, folder);
    return found ? relative(base, found.path) || "." : source;
  };
  const { files, setup, sandbox } = sample;
  const spec = sandbox ? specParts(sandbox) : undefined;
  return {
    ...mapLocalMedia(sample, (source, { type }) => ({ [type]: moved(source) })),
    ...definedOnly({
      files: files && Object.fromEntries(Object.entries(files).map(([path, source]) => [path, moved(source)])),
      setup: setup && moved(setup),
      sandbox: typeof spec?.config === "string" ? { type: spec.type, config: moved(spec.config) } : undefined,
    }),
  };
}

/** A downloaded dataset must not be able to send any file of the user's to a model. */
export function checkMediaWithin(sample: Sample, folder: string, base: string, place: string): void {
  mapLocalMedia(sample, (source, part) => {
    const found = existingPath(source, base);
    if (!found || realpathSync(found.path).startsWith(realpathSync(folder) + sep)) return part;
    const fix = 'Move it there, or, if you trust this dataset, build the input with a "fields" function.';
    throw new InputError(`${place}  input: The ${part.type} "${source}" is outside the dataset's folder. ${fix}`);
  });
}
