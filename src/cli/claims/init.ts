import { type InitOptions, initialSettings, init as makeDish } from "../../claims/config/init.js";
import type { OutputFlags } from "../flags.js";
import { printJson, printLines, shortPath } from "../output.js";
import { askLine, mayAsk } from "./terminal.js";

async function askCount(question: string, fallback: number): Promise<number> {
  const answer = await askLine(question, String(fallback));
  return /^[1-9]\d*$/.test(answer) ? Number(answer) : askCount(question, fallback);
}

async function wizard(given: InitOptions): Promise<InitOptions> {
  const usual = initialSettings(given);
  return {
    dir: given.dir,
    name: given.name ?? (await askLine("Name of the dish:", usual.name)),
    model: given.model ?? (await askLine("Model:", usual.model)),
    maxConcurrent: await askCount("Cells under review at once:", usual.maxConcurrent),
    maxIterations: await askCount("Iterations before a disputed cell stalls:", usual.maxIterations),
  };
}

export async function init(
  dir: string | undefined,
  flags: OutputFlags & { name?: string; model?: string; questions: boolean },
): Promise<void> {
  const given = { dir, name: flags.name, model: flags.model };
  const dish = await makeDish(mayAsk(flags) ? await wizard(given) : given);
  if (flags.json) return printJson(dish);
  return printLines([
    `Made the dish "${dish.name}" in ${shortPath(dish.folder)}, with the model ${dish.model}.`,
    'Next: inquest claims seed "A claim to test"',
  ]);
}
