import { createHash } from "node:crypto";
import { sha256 } from "../../core/hash.js";
import type { JsonObject } from "../../core/json.js";
import type { Turn } from "../conversation.js";
import type { JsonLine } from "../json-lines.js";
import { asObject, asObjects, asText } from "../loose-fields.js";
import { isMessageRecord } from "./records.js";
import { Thread } from "./thread.js";

const METADATA = ["cwd", "gitBranch", "version", "slug"];

/** Sorts the lines of one transcript among its agents. The main agent has no id. */
export class Session {
  readonly metadata: JsonObject = {};
  /** For each sub-agent, the tool call whose result names it. */
  readonly callOfAgent = new Map<string, string>();
  readonly #hash = createHash("sha256");
  readonly #threads = new Map<string | undefined, Thread>();
  readonly #agentOfLine = new Map<string, string | undefined>();
  readonly #messageIds = new Set<string>();

  /** In the file of a sub-agent that has lost its parent, `orphan`, the sidechain is the main conversation. */
  constructor(
    private readonly orphan: boolean,
    private readonly emit: (turn: Turn, agentId: string | undefined) => void,
  ) {}

  /** `fileAgent` is the agent whose own file the line is from. */
  add({ value, bytes }: JsonLine, fileAgent?: string): void {
    this.#hash.update(bytes);
    const record = asObject(value);
    const uuid = asText(record.uuid) ?? (isMessageRecord(record) ? sha256(bytes).slice(0, 32) : undefined);
    // Resuming, compacting and forking write earlier lines again.
    if (!uuid || this.#agentOfLine.has(uuid)) return;
    const agentId = fileAgent ?? this.#inlineAgent(record, uuid);
    this.#agentOfLine.set(uuid, agentId);
    for (const field of METADATA) if (asText(record[field])) this.metadata[field] ??= record[field] ?? null;

    const started = asText(asObject(record.toolUseResult).agentId);
    const call = started && asText(asObjects(asObject(record.message).content)[0]?.tool_use_id);
    if (call && !this.callOfAgent.has(started)) this.callOfAgent.set(started, call);

    const thread = this.#threads.get(agentId) ?? new Thread(this.#messageIds, (turn) => this.emit(turn, agentId));
    this.#threads.set(agentId, thread);
    thread.add(record, uuid);
  }

  /** Sidechains that run side by side are interleaved, and old ones are told apart only by their parent lines. */
  #inlineAgent(record: JsonObject, uuid: string): string | undefined {
    if (this.orphan || record.isSidechain !== true) return undefined;
    const parent = asText(record.parentUuid) ?? asText(record.logicalParentUuid) ?? "";
    return asText(record.agentId) ?? this.#agentOfLine.get(parent) ?? uuid;
  }

  flush(): void {
    for (const thread of this.#threads.values()) thread.flush();
  }

  /** Ends the transcript, and gives the hash of its lines. */
  end(): string {
    this.flush();
    return this.#hash.digest("hex");
  }
}
