import { createHash } from "node:crypto";
import { basename, extname } from "node:path";
import { definedOnly, type JsonObject } from "../../core/json.js";
import type { Turn } from "../conversation.js";
import { loadConversation } from "../conversation-events.js";
import { Tally } from "../conversation-tally.js";
import type { TranscriptFormat } from "../format.js";
import { headValues } from "../head-values.js";
import { jsonLines, type LineOptions } from "../json-lines.js";
import { asObject, asText } from "../loose-fields.js";
import { checkOf, verifiedHash } from "../stored-check.js";
import { isBareHeader, Rollout } from "./rollout.js";

type Locator = { end: number; check: string };

const ENVELOPES: unknown[] = ["session_meta", "response_item", "turn_context"];

function isRollout(path: string, records: JsonObject[]): boolean {
  if (records.some((record) => ENVELOPES.includes(record.type) && "payload" in record)) return true;
  if (records.some((record) => record.record_type === "state") && typeof records[0]?.id === "string") return true;
  const [first = {}, second] = records;
  return isBareHeader(first) && (second ? second.type === "message" : basename(path).startsWith("rollout-"));
}

async function play(path: string, options: LineOptions, emit: (turn: Turn) => void) {
  const rollout = new Rollout(emit);
  const hash = createHash("sha256");
  let end = 0;
  for await (const line of jsonLines(path, options)) {
    rollout.add(asObject(line.value), line.ordinal);
    hash.update(line.bytes);
    end = line.end;
  }
  rollout.flush();
  return { rollout, end, hash: hash.digest("hex") };
}

function metadataOf(header: JsonObject, settings: JsonObject): JsonObject {
  const { cwd, originator, cli_version, source, model_provider, git, forked_from_id, agent_role } = header;
  const spawn = asObject(asObject(asObject(source).subagent).thread_spawn);
  const { approval_policy, sandbox_policy, effort } = settings;
  return definedOnly({
    ...{ cwd, originator, cli_version, source, model_provider, git, forked_from_id, agent_role },
    parent_thread_id: header.parent_thread_id ?? spawn.parent_thread_id,
    ...{ approval_policy, sandbox_policy, effort },
  }) as JsonObject;
}

export const codex: TranscriptFormat<Locator> = {
  recognises: (path, head) =>
    isRollout(
      path,
      headValues(path, head).map(({ value }) => asObject(value)),
    ),

  async *index(path, onDamage) {
    const tally = new Tally();
    const { rollout, end, hash } = await play(path, { onDamage }, (turn) => tally.add(turn));
    if (!tally.spoken) return;
    const { header = {}, settings = {}, tokens } = rollout;
    const stem = basename(path, extname(path));
    const id = asText(header.id) ?? asText(header.session_id) ?? /[0-9a-f-]{36}$/.exec(stem)?.[0] ?? stem;
    const info = {
      transcript_id: id,
      source_type: "codex",
      source_id: id,
      source_uri: path,
      task_id: id,
      task_repeat: 1,
      agent: "codex",
      ...definedOnly({ task_set: asText(header.cwd), model: asText(settings.model) }),
      ...tally.info,
      ...definedOnly({ total_tokens: tokens || undefined }),
      metadata: metadataOf(header, settings),
    };
    yield { info, locator: { end, check: checkOf(hash) } };
  },

  async read(path, { info, locator }, wanted) {
    const turns: Turn[] = [];
    const { hash } = await play(path, locator, (turn) => turns.push(turn));
    return loadConversation(turns, info, wanted, verifiedHash(hash, locator.check, info.transcript_id));
  },
};
