import { once } from "node:events";
import { isAbsolute, relative } from "node:path";
import { stripVTControlCharacters, styleText } from "node:util";
import { keyless } from "../core/errors.js";
import { pastedWord, printable, printableLine, shorten, withControlsEscaped } from "../core/text.js";
import { isS3 } from "../storage/location.js";
import { locationOf, withLocations } from "../storage/mirror/paths.js";

export const EXIT = { done: 0, failed: 1, badInput: 2, incomplete: 3, interrupted: 130 } as const;

const writeOut = process.stdout.write.bind(process.stdout);

/** Sends whatever users' code prints to stderr, so that stdout holds the command's document alone. */
export function reserveStdout(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/** Waits while the reader is behind, so that a long listing takes no memory. A file or pipe gets the exact text. */
export async function write(text: string): Promise<void> {
  if (!writeOut(process.stdout.isTTY ? withControlsEscaped(text) : text)) await once(process.stdout, "drain");
}

/** Each stays one line, so that no text of others' can pass for a line of the command's own. */
export function printLines(lines: readonly string[]): Promise<void> {
  return write(`${lines.map(printableLine).join("\n")}\n`);
}

export function printJson(document: unknown): Promise<void> {
  return write(`${JSON.stringify(document, null, 2)}\n`);
}

export function flushed(): Promise<unknown> {
  const streams = [writeOut, process.stderr.write.bind(process.stderr)];
  return Promise.all(streams.map((writeTo) => new Promise((resolve) => writeTo("", resolve))));
}

export function oneLine(text: string, length: number): string {
  return shorten(
    text
      .slice(0, 4 * length)
      .replace(/\s+/g, " ")
      .trim(),
    length,
  );
}

let liveLines = 0;

/** Draws lines on the terminal over those that were drawn last. */
export function showLive(lines: readonly string[]): void {
  const erase = liveLines === 0 ? "" : `\r${liveLines > 1 ? `\x1b[${liveLines - 1}A` : ""}\x1b[J`;
  const fitted = lines.map((line) => printableLine(line).slice(0, (process.stderr.columns || 80) - 1));
  if (erase || lines.length > 0) process.stderr.write(erase + fitted.join("\n"));
  liveLines = lines.length;
}

function tell(label: string, colour: "red" | "yellow", message: string): void {
  const { isTTY } = process.stderr;
  const shown = isTTY && !process.env.NO_COLOR ? styleText(colour, label, { stream: process.stderr }) : label;
  showLive([]);
  process.stderr.write(`${shown} ${printable(keyless(withLocations(message)))}\n`);
}

/** A line on stderr, above the progress display. It may come from another program, in that one's colours. */
export function notice(message: string): void {
  showLive([]);
  process.stderr.write(`${printableLine(keyless(stripVTControlCharacters(message)))}\n`);
}

export const warn = (message: string): void => tell("warning:", "yellow", message);
export const complain = (message: string): void => tell("error:", "red", message);

/** Relative to the working folder, if it is in there. */
export function shortPath(path: string): string {
  if (isS3(locationOf(path))) return locationOf(path);
  const near = relative(".", path);
  return near.startsWith("..") || isAbsolute(near) ? path : near || ".";
}

/** A path as it can be pasted into a shell, where it is taken for neither a flag nor the home folder. */
export const shellPath = (path: string): string => pastedWord(shortPath(path).replace(/^(?=[-~])/, "./"));
