import { stripVTControlCharacters } from "node:util";
import { showLive } from "../output.js";

/** A line on stderr, above the progress display. */
export function notice(message: string): void {
  showLive([]);
  process.stderr.write(`${stripVTControlCharacters(message).replace(/[^\P{Cc}\t]/gu, " ")}\n`);
}
