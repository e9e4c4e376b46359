import { counted, plural } from "../core/text.js";
import type { Usage } from "../models/usage.js";
import { dollars } from "./progress.js";

export const section = (lines: readonly string[]): string[] => (lines.length > 0 ? ["", ...lines] : []);
export const titled = (title: string, lines: readonly string[]): string[] =>
  section(lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : []);

export function usageText(usage: Usage): string {
  const tokens = `${counted(usage.input_tokens)} tokens in, ${counted(usage.output_tokens)} out`;
  return `${plural(usage.calls, "call")}, ${usage.cached_calls} from the cache; ${tokens}; ${dollars(usage)}`;
}

export function scriptedLines(models: readonly string[]): string[] {
  const scripted = [...new Set(models)].filter((name) => name.startsWith("mockllm/"));
  return scripted.map((name) => `${name} is scripted and offline: no real model gave these answers.`);
}
