import { basename, extname } from "node:path";
import { definedOnly, type JsonObject } from "../../core/json.js";
import { loadConversation } from "../conversation-events.js";
import { Tally } from "../conversation-tally.js";
import type { TranscriptFormat } from "../format.js";
import { findInHead } from "../head-values.js";
import { asNumber, asObject, asText } from "../loose-fields.js";
import { checkOf, verifiedHash } from "../stored-check.js";
import { isTrajectory } from "./document.js";
import { parentsOf } from "./family.js";
import { Run } from "./run.js";

type Locator = { check: string };

export const atif: TranscriptFormat<Locator> = {
  recognises: async (path, head) => (await findInHead(path, isTrajectory, head)) !== undefined,

  parents: parentsOf,

  async *index(path, onDamage) {
    if ((await parentsOf(path)).length > 0) return;
    const run = new Run(undefined, onDamage);
    const { header, metrics, turns } = await run.file(path);
    const tally = new Tally();
    for (const turn of turns) tally.add(turn);
    const check = checkOf(run.hash.digest("hex"));
    const agent = asObject(header.agent);
    const session = asText(header.session_id);
    // Most files are called trajectory.json, so the name alone would not tell two runs apart.
    const id = asText(header.trajectory_id) ?? `${session ?? check}-${basename(path, extname(path))}`;
    const tokens = (asNumber(metrics.total_prompt_tokens) ?? 0) + (asNumber(metrics.total_completion_tokens) ?? 0);
    const { schema_version, continued_trajectory_ref, notes, extra } = header;
    const metadata = definedOnly({
      ...{ schema_version, continued_trajectory_ref, notes, extra },
      agent_version: agent.version,
      cost_usd: metrics.total_cost_usd,
      missing_references: run.missing.length > 0 ? run.missing : undefined,
    }) as JsonObject;
    const info = {
      transcript_id: id,
      source_type: "atif",
      source_id: session ?? id,
      source_uri: path,
      ...tally.info,
      ...definedOnly({ agent: asText(agent.name), model: asText(agent.model_name), total_tokens: tokens || undefined }),
      metadata,
    };
    yield { info, locator: { check }, digest: check };
  },

  async read(path, { info, locator }, wanted) {
    const run = new Run(info.transcript_id);
    const { turns } = await run.file(path);
    const hash = verifiedHash(run.hash.digest("hex"), locator.check, info.transcript_id);
    return loadConversation(turns, info, wanted, hash);
  },
};
