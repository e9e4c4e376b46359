import { definedOnly } from "../../core/json.js";
import { VERSION } from "../../core/version.js";
import { publicConfig } from "../../models/config.js";
import { specOf } from "../../models/settings.js";
import { recordBatches } from "../../storage/records.js";
import { replaceFile, withWriter } from "../../storage/write.js";
import { mapValues } from "../job/layers.js";
import type { ResolvedScan } from "../job/resolve.js";
import type { ValidationSet } from "../validation/set.js";
import { filesOf, type Plan, type PlannedTranscript } from "./plan.js";

/** Writes `_scan.json`, which tells Scout and other readers what the scan is. Inquest itself goes by the plan. */
export async function writeSpec(
  folder: string,
  plan: Plan,
  { settings, models, maxTranscripts }: ResolvedScan,
  validation: Record<string, ValidationSet>,
): Promise<void> {
  const { scan_id, scan_name, timestamp, tags, metadata, revision, recipe, selection } = plan;
  const model = models.model && specOf(models.model);
  const stored = Object.keys(validation).length > 0 ? (await import("../validation/set.js")).validationSpec : undefined;
  const spec = definedOnly({
    scan_id,
    scan_name,
    scan_file: recipe.file,
    scan_args: recipe.args,
    timestamp,
    tags,
    metadata,
    model: model && { ...model, config: { ...publicConfig(models.config), ...model.config } },
    model_roles: mapValues(models.roles ?? {}, specOf),
    revision,
    packages: { inquest: VERSION },
    options: { max_transcripts: maxTranscripts, max_processes: settings.maxProcesses, ...selection, filter: undefined },
    scanners: Object.fromEntries(
      plan.scanners.map(({ key, name, version, file, params }) => [key, { name, version, file, params }]),
    ),
    validation: stored && mapValues(validation, stored),
  });
  const files = filesOf(folder);
  await replaceFile(files.spec, (temporary) =>
    withWriter(temporary, async (writer) => {
      // The ids are streamed into the last field, since there may be millions.
      writer.write(`${JSON.stringify(spec, null, 2).slice(0, -2)},\n  "transcripts": {\n    "transcript_ids": {`);
      let [separator, type] = ["", "eval_log"];
      for await (const entries of recordBatches<PlannedTranscript>(files.transcripts))
        for (const { info, format } of entries) {
          writer.write(
            `${separator}\n      ${JSON.stringify(info.transcript_id)}: ${JSON.stringify(info.source_uri ?? null)}`,
          );
          separator = ",";
          if (!format.startsWith("inspect")) type = "database";
        }
      const rest = { type, location: plan.sources[0], filter: selection.filter, count: plan.transcripts };
      writer.write(`\n    },\n    ${JSON.stringify(rest).slice(1, -1)}\n  }\n}\n`);
    }),
  );
}
