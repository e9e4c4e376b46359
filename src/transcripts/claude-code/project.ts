import { basename, dirname, extname, relative, sep } from "node:path";
import { rethrowStorageError } from "../../storage/faults.js";
import { fileNamesIn, isFile, walk } from "../../storage/files.js";
import { joinLocation } from "../../storage/location.js";
import { folderMemo } from "../folder-memo.js";
import { jsonLines } from "../json-lines.js";
import { asObject, asText, asTime } from "../loose-fields.js";
import { isMessageRecord } from "./records.js";

/** Whose file this is, as its name and first message tell. */
export interface Identity {
  path: string;
  sessionId: string;
  /** Set for a sub-agent's own file. */
  agentId?: string;
  began: string;
}

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const AGENT_FILE = /^agent-(.+)\.jsonl$/;
const stemOf = (path: string) => basename(path, extname(path));

export const agentIdOf = (path: string): string | undefined => AGENT_FILE.exec(basename(path))?.[1];

/** Undefined for a file with no messages. `mostLines` spares reading the whole of a file that may be unrelated. */
export async function identify(path: string, mostLines = Number.POSITIVE_INFINITY): Promise<Identity | undefined> {
  for await (const { value, number } of jsonLines(path)) {
    const record = asObject(value);
    if (number > mostLines) break;
    if (!isMessageRecord(record)) continue;
    // A resumed or forked session opens with lines copied from another, under that one's id.
    const sessionId = UUID.test(stemOf(path)) ? stemOf(path) : (asText(record.sessionId) ?? stemOf(path));
    const agentId = record.isSidechain === true ? agentIdOf(path) : undefined;
    return { path, sessionId, agentId, began: asTime(record.timestamp) ?? "" };
  }
  return undefined;
}

// A neighbour that cannot be read is reported when its own turn comes.
const identifyNeighbour = (path: string) => identify(path, 1000).catch(rethrowStorageError);

/** Older versions keep sub-agents' files beside the sessions. */
const siblings = folderMemo(async (folder) => {
  const names = (await fileNamesIn(folder)).filter((name) => name.endsWith(".jsonl"));
  const sessions = new Map<string, string[]>();
  const agents = new Map<string, Identity[]>();
  for (const name of names.some(agentIdOf) ? names : []) {
    const file = await identifyNeighbour(joinLocation(folder, name));
    if (file?.agentId) agents.set(file.sessionId, [...(agents.get(file.sessionId) ?? []), file]);
    else if (file) sessions.set(file.sessionId, [...(sessions.get(file.sessionId) ?? []), file.path]);
  }
  return { sessions, agents };
});

/** The files of a session's sub-agents, oldest first. */
export async function agentFiles({ path, sessionId }: Identity): Promise<Identity[]> {
  const files = [...((await siblings(dirname(path))).agents.get(sessionId) ?? [])];
  const nested = joinLocation(dirname(path), stemOf(path), "subagents");
  for await (const file of walk(nested, { enter: () => true, onUnreadable: () => {} })) {
    const agent = agentIdOf(file.path) ? await identifyNeighbour(file.path) : undefined;
    if (agent?.agentId) files.push(agent);
  }
  return files.sort((a, b) => a.began.localeCompare(b.began));
}

/** For a sub-agent's file, those of the session that it is read as part of. */
export async function parentsOf(path: string): Promise<string[]> {
  const file = agentIdOf(path) ? await identify(path) : undefined;
  if (!file?.agentId) return [];
  const beside = (await siblings(dirname(path))).sessions.get(file.sessionId);
  if (beside) return beside;
  const at = path.replaceAll(sep, "/").lastIndexOf("/subagents/");
  const parent = `${path.slice(0, at)}.jsonl`;
  if (at < 0 || !(await isFile(parent))) return [];
  const identity = await identifyNeighbour(parent);
  return identity && !identity.agentId ? [parent] : [];
}

/** How a locator names an agent's file, so that the project folder can move. */
export function nameFrom(session: string, agent: string): string {
  return relative(dirname(session), agent).replaceAll(sep, "/");
}
