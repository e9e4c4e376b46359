import { createInterface } from "node:readline/promises";
import { printableLine } from "../../core/text.js";
import type { OutputFlags } from "../flags.js";
import { oneLine } from "../output.js";

export function mayAsk({ json, questions = true }: OutputFlags & { questions?: boolean }): boolean {
  return questions && !json && process.stdin.isTTY === true && process.stderr.isTTY === true;
}

/** A line from the user, or `fallback` if it is empty. Ctrl-C and Ctrl-D end the command. */
export async function askLine(question: string, fallback = ""): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const left = new AbortController();
  terminal.on("close", () => left.abort());
  const prompt = printableLine(`${oneLine(question, 1000)}${fallback && ` [${fallback}]`} `);
  try {
    return (await terminal.question(prompt, { signal: left.signal })).trim() || fallback;
  } finally {
    terminal.close();
  }
}
