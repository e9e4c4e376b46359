import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll } from "vitest";
import { scanResults } from "../../src/scan/folder/results.js";
import { start } from "./cli.js";
import { folder } from "./folders.js";
import { writeEvalLog } from "./inspect-log.js";
import { modelServer } from "./model-server.js";

export const LOCAL = "openai-api/local/judge";
export const ASK = ["scan", "-T", "logs", "--ask", "Done?", "--model", LOCAL];
export const GREP = ["scan", "-T", "logs", "--grep", "odd"];
export const RESUME = ["scan", "resume", "scans"];
export const YES = "It says so in [M2].\nANSWER: yes";
export const IMPORTS = `import { getModel } from "inquest/models";
import { defineScan, grepScanner, llmScanner, mean, scanner } from "inquest/scan";
`;

/** Transcript `tN` asks about "case-N", and its answer says whether N is odd or even. */
export const sample = (n) => ({
  id: n,
  uuid: `t${n}`,
  metadata: { n },
  messages: [
    { id: `q${n}`, role: "user", content: `Look at case-${n}.` },
    { id: `a${n}`, role: "assistant", content: `It is ${n % 2 ? "odd" : "even"}.` },
  ],
});
export const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
export const idsUpTo = (count) => upTo(count).map((n) => `t${n}`);
export const caseOf = ({ prompt }) => Number(/case-(\d+)/.exec(prompt)[1]);
export const never = () => new Promise(() => {});

const servers = [];
afterAll(() => Promise.all(servers.map((server) => server.close())));

/** A user's folder with `count` transcripts in `logs`, and a model on loopback whose `script` may be replaced. */
export async function project({ count = 3, files = {}, script = () => YES } = {}) {
  const server = await modelServer((request) => self.script(request));
  servers.push(server);
  const self = {
    cwd: folder(files),
    script,
    server,
    requests: server.requests,
    /** The process that was started last. */
    child: undefined,
    path: (...parts) => join(self.cwd, ...parts),
    read: (name) => readFileSync(self.path(name), "utf8"),
    write: (name, text) => writeFileSync(self.path(name), text),
    edit(name, from, to) {
      if (!self.read(name).includes(from)) throw new Error(`${name} does not hold ${from}.`);
      self.write(name, self.read(name).replace(from, to));
    },
    /** A path in the only scan's folder, relative to the project. */
    inScan: (...parts) => join("scans", readdirSync(self.path("scans"))[0], ...parts),
    run(args, env = {}) {
      const { child, done } = start(self.cwd, args, { ...server.env, ...env });
      self.child = child;
      // Matchers read each enumerable field, and `json` throws when stdout is empty.
      return done.then((result) => Object.defineProperty(result, "json", { enumerable: false }));
    },
    /** The exit code and stderr, beside the fields of the `--json` document. */
    async json(args, env = {}) {
      const { code, stderr, json } = await self.run([...args, "--json"], env);
      return { code, stderr, ...json };
    },
    async rows(location = "scans") {
      const rows = [];
      for await (const row of scanResults(location.startsWith("/") ? location : self.path(location))) rows.push(row);
      return rows;
    },
    ids: async (location) => (await self.rows(location)).map((row) => row.transcript_id),
  };
  await writeEvalLog(self.path("logs/a.eval"), { samples: upTo(count).map(sample) });
  return self;
}
