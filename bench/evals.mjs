// What the cases of evaluations and sweeps share: one task of one-call samples, in both languages.
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { transcriptsFrom } from "../dist/transcripts/index.js";
import { INQUEST } from "./measure.mjs";

/** It is right for one sample in four. */
export const REPLY = "It is 1";

const TASK = `import { jsonDataset, match, task } from "inquest/eval";
export const sums = task({ dataset: jsonDataset("rows.jsonl"), scorer: match() });
`;

/** Prompts of about 100 tokens, with ids from 1. */
export const rows = (size) =>
  Array.from({ length: size }, (_, n) => ({
    id: n + 1,
    input: `${"Read this with care. ".repeat(20)}What is ${n} mod 4?`,
    target: `${n % 4}`,
  }));

export const writeLines = (path, records) =>
  writeFileSync(path, records.map((each) => JSON.stringify(each)).join("\n"));

export function inquestEval(size, model, home) {
  writeLines(join(home, "rows.jsonl"), rows(size));
  writeFileSync(join(home, "tasks.ts"), TASK);
  return { command: [...INQUEST, "eval", "tasks.ts", "--model", model.name, "--display", "none"], env: model.env };
}

/** `[id, isRight]` for each sample of a folder's logs. */
export async function loggedVerdicts(folder) {
  const verdicts = [];
  for await (const { task_id, score } of transcriptsFrom(folder).index()) verdicts.push([task_id, score === "C"]);
  return verdicts;
}

/** The digest covers each sample's verdict. */
export async function outcomeOf(verdicts, model) {
  const lines = verdicts.map(([id, isRight]) => `${id} ${isRight}`).sort();
  const digest = createHash("sha256").update(lines.join("\n")).digest("hex").slice(0, 8);
  const right = verdicts.filter(([, isRight]) => isRight).length;
  return { outcome: `${right} right of ${verdicts.length} (${digest}), ${(await model.take()).calls} calls` };
}
