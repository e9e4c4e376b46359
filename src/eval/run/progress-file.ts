import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { codeOf } from "../../core/errors.js";
import { randomId, sha256 } from "../../core/hash.js";
import { discard, temporaryIn } from "../../storage/temporary.js";
import { readVersioned } from "../../storage/versioned.js";
import type { TaskProgress } from "./report.js";

const VERSION = 1;
const INTERVAL_MS = 250;
const HEARTBEAT_MS = 5000;
const SILENT_MS = 60_000;

type Listener = (tasks: readonly TaskProgress[]) => void;

interface StoredProgress {
  version: number;
  host: string;
  pid: number;
  /** Milliseconds since 1970. */
  started: number;
  ended: boolean;
  tasks: readonly TaskProgress[];
}

export interface RunProgress extends Pick<StoredProgress, "started" | "tasks"> {
  /** A silent run may be suspended, or may have died on another machine. */
  state: "running" | "ended" | "killed" | "silent";
}

export const progressFolder = (logDir: string): string => join(logDir, ".inquest", "progress");
const thisHost = (): string => sha256(hostname()).slice(0, 8);

function isGone(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

function stateOf({ ended, host, pid }: StoredProgress, updated: number): RunProgress["state"] {
  if (ended) return "ended";
  if (host === thisHost() && isGone(pid)) return "killed";
  return Date.now() - updated < SILENT_MS ? "running" : "silent";
}

export function progressFiles(logDir: string): string[] {
  const folder = progressFolder(logDir);
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => /^\w+\.json$/.test(name)).map((name) => join(folder, name));
}

/** Undefined if a later run has cleared it away. */
export function readProgress(path: string): RunProgress | undefined {
  const updated = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  const stored = readVersioned<StoredProgress>(path, VERSION);
  if (!stored || updated === undefined) return undefined;
  return { state: stateOf(stored, updated), started: stored.started, tasks: stored.tasks };
}

/** Progress is only for show, so a failure to keep it never fails the run. */
function attempt(work: () => void): void {
  try {
    work();
  } catch {}
}

function store(path: string, progress: StoredProgress): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = temporaryIn(dirname(path));
  try {
    // It is replaced several times a second and need not outlast a power cut, so it is not synced.
    writeFileSync(temporary, JSON.stringify(progress));
    renameSync(temporary, path);
  } finally {
    discard(temporary);
  }
}

/** Keeps a run's progress in its log folder, in place of earlier runs', for other processes to show. */
export async function withProgressFile<T>(
  logDir: string,
  onProgress: Listener | undefined,
  run: (onProgress: Listener) => Promise<T>,
): Promise<T> {
  const path = join(progressFolder(logDir), `${randomId()}.json`);
  const own = { version: VERSION, host: thisHost(), pid: process.pid, started: Date.now() };
  let tasks: readonly TaskProgress[] = [];
  let written = { text: "", at: 0 };
  const write = (ended: boolean): void => {
    // The rows' usage grows with each reply, of which no listener is told.
    const text = JSON.stringify(tasks);
    if (tasks.length === 0 || (!ended && text === written.text && Date.now() - written.at < HEARTBEAT_MS)) return;
    written = { text, at: Date.now() };
    attempt(() => store(path, { ...own, ended, tasks }));
  };
  attempt(() => {
    for (const file of progressFiles(logDir)) attempt(() => readProgress(file)?.state === "running" || rmSync(file));
  });
  const timer = setInterval(write, INTERVAL_MS, false).unref();
  try {
    return await run((latest) => {
      tasks = latest;
      onProgress?.(latest);
    });
  } finally {
    clearInterval(timer);
    write(true);
  }
}
