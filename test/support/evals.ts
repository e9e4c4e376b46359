import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { transcriptsFrom } from "../../src/transcripts/index.js";
import { inquest, start } from "./cli.js";
import { folder } from "./folders.js";
import { modelServer } from "./model-server.js";

export const MODEL = "openai-api/local/m";

const IMPORTS = `import { bash, generate, includes, jsonDataset, match, modelGradedQa, react, sandbox, scorer, solver,
  systemMessage, task, tool, useTools, z } from "inquest/eval";
import { getModel } from "inquest/models";
const rows = (count) => Array.from({ length: count }, (_, n) => ({ id: n + 1, input: \`Q\${n + 1}\`, target: \`A\${n + 1}\` }));
`;

/** Answers question n rightly, unless n is a multiple of 4. */
export function answering({ prompt }) {
  const n = Number(/Q(\d+)/.exec(prompt)[1]);
  return n % 4 === 0 ? "no idea" : `A${n}`;
}

export async function samplesIn(path) {
  const samples = [];
  for await (const each of transcriptsFrom(path).read({ messages: "all", events: "all" })) samples.push(each);
  return samples;
}

/** A folder with a tasks.ts, and a scripted model to run it on. */
export async function evalProject(source, script = answering, files = {}) {
  const server = await modelServer(script);
  onTestFinished(server.close);
  const home = folder(files);
  const write = (text) => writeFileSync(join(home, "tasks.ts"), IMPORTS + text);
  write(source);
  const args = (flags) => ["eval", "tasks.ts", "--model", MODEL, "--json", ...flags];
  return {
    ...{ home, server, write },
    start: (...flags) => start(home, args(flags), server.env),
    /** Resolves to the CLI's result, with its first task and the number of calls that it made. */
    async run(...flags) {
      const before = server.requests.length;
      const result = await inquest(home, args(flags), server.env);
      return Object.assign(result, {
        calls: server.requests.length - before,
        task: result.stdout && result.json.tasks[0],
      });
    },
    logs: () => readdirSync(join(home, "logs")).filter((name) => !name.startsWith(".")),
  };
}
