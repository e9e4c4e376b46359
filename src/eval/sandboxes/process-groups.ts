import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { signalGroup } from "../../storage/process.js";

// Its input ends when this process does, even by SIGKILL. It then kills the groups on the last line that it read.
const WATCHDOG = 'while read -r line; do groups=$line; done; [ -z "$groups" ] || kill -s KILL -- $groups';

/** The process groups that one sandbox started, none of which outlives it. */
export class ProcessGroups {
  readonly #groups = new Set<number>();
  readonly #watchdog = spawn("/bin/sh", ["-c", WATCHDOG], {
    detached: true,
    env: {},
    stdio: ["pipe", "ignore", "ignore"],
  });
  readonly #timer = setInterval(() => this.prune(), 1000).unref();

  constructor() {
    // If no process can be started, the first command says so.
    this.#watchdog.on("error", () => {}).unref();
    (this.#watchdog.stdin as Socket | undefined)?.on("error", () => {}).unref();
  }

  add(pid: number): void {
    this.#groups.add(pid);
    this.#tell();
  }

  /** Forgets the groups that have ended, since their ids may be given to other programs. */
  prune(): void {
    const ended = [...this.#groups].filter((pid) => !signalGroup(pid, 0));
    for (const pid of ended) this.#groups.delete(pid);
    if (ended.length > 0) this.#tell();
  }

  killAll(): void {
    clearInterval(this.#timer);
    for (const pid of this.#groups) signalGroup(pid, "SIGKILL");
    this.#groups.clear();
    this.#tell();
    this.#watchdog.stdin?.end();
  }

  #tell(): void {
    this.#watchdog.stdin?.write(`${[...this.#groups].map((pid) => -pid).join(" ")}\n`);
  }
}
