import { withoutCredentials } from "../../core/credentials.js";
import { describe, fingerprint } from "../../jobs/fingerprint.js";
import { publicConfig, samplingOf } from "../../models/config.js";
import { withScope } from "../../models/scope.js";
import type { PlannedScanner } from "../folder/plan.js";
import type { NamedScanner } from "../job/named-scanners.js";
import type { ResolvedScan } from "../job/resolve.js";

/** The models whose replies a scanner's results may rest on. Code of the user's own may call any of the scan's. */
function judgesOf({ definition }: NamedScanner, { models }: ResolvedScan): unknown {
  const known = withScope(models, () => definition.models?.());
  if (known?.length === 0) return null;
  return { models: known ?? [models.model, models.roles], config: samplingOf(publicConfig(models.config)) };
}

/** Each scanner with the fingerprint of all that determines its results. */
export function plannedScanners(scan: ResolvedScan): Promise<PlannedScanner[]> {
  return Promise.all(
    scan.scanners.map(async (named) => {
      const { key, name, version, scanner, definition, origin, args } = named;
      const isCode = describe(scanner).code.length > 0;
      const settings = { scanner, version, args: isCode ? args : undefined, judges: judgesOf(named, scan) };
      const given = describe(definition.kind === "scanner" ? (args ?? {}) : definition.params).data;
      const { params = null } = withoutCredentials({ params: given });
      return { key, name, version, file: origin?.file, params, fingerprint: await fingerprint(settings, origin) };
    }),
  );
}

/** Throws what the first call to a known model would, before any transcript is read. */
export async function checkModels({ scanners, models, settings }: ResolvedScan): Promise<void> {
  await withScope(models, async () => {
    for (const model of scanners.flatMap(({ definition }) => definition.models?.() ?? [])) {
      await model.check({ needsPrice: settings.maxCost !== undefined });
    }
  });
}
