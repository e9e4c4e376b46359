import { execFileSync } from "node:child_process";
import { closeSync, openSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cleanEnvironment } from "../../test/support/python-env.mjs";
import { corpus } from "../corpus.mjs";
import { pythonProgram } from "../peers.mjs";
import { inquestScan, scanOutcome } from "../scans.mjs";

const NEEDLE = "a needle in the hay";
const WRITER = fileURLToPath(new URL("../write_large.py", import.meta.url));
const OUTPUT = "const line = 'of a file that the agent has read';\n".repeat(400);

/** One session of tool calls, in which every thousandth result has the needle. Returns how many do. */
function writeSession(path, turns) {
  const file = openSync(path, "w");
  let line = 0;
  const write = (type, message) => {
    const ids = { sessionId: "large", parentUuid: line === 0 ? null : `u${line}`, uuid: `u${++line}` };
    const timestamp = new Date(1_790_000_000_000 + line * 1001).toISOString();
    writeFileSync(file, `${JSON.stringify({ type, ...ids, timestamp, message: { role: type, ...message } })}\n`);
  };
  write("user", { content: "Read everything." });
  for (let turn = 0; turn < turns; turn++) {
    const call = { type: "tool_use", id: `t${turn}`, name: "Read", input: { file_path: `part-${turn}.js` } };
    write("assistant", { id: `m${turn}`, model: "claude", content: [call] });
    const content = turn % 1000 === 0 ? OUTPUT + NEEDLE : OUTPUT;
    write("user", { content: [{ type: "tool_result", tool_use_id: call.id, content }] });
  }
  closeSync(file);
  return Math.ceil(turns / 1000);
}

const program = (name) => ({
  group: name,
  start: ({ folder }, home) => ({ command: inquestScan(join(folder, name), home, ["--grep", NEEDLE]) }),
  async result(input, home) {
    const found = Number.parseInt((await scanOutcome(input, home)).outcome, 10);
    const megabytes = Math.round(
      (name.endsWith(".eval") ? input.eventBytes : statSync(join(input.folder, name)).size) / 1e6,
    );
    return {
      outcome: `${found} of ${input.needles[name]} found, in ${megabytes} MB`,
      share: found / input.needles[name],
    };
  },
});

const programs = {
  "Claude Code session": program("large.jsonl"),
  ".json log": program("large.json"),
  ".eval sample": program("large.eval"),
};

export default {
  async input({ scale, folder }) {
    const log = join((await corpus(1, folder)).path, "0.eval");
    const args = ["-B", WRITER, log, folder, NEEDLE, scale(11_000), scale(600 << 20)].map(String);
    execFileSync(pythonProgram("python"), args, { cwd: folder, env: cleanEnvironment(folder) });
    const inSession = writeSession(join(folder, "large.jsonl"), scale(50_000));
    return {
      folder,
      eventBytes: scale(600 << 20),
      needles: { "large.jsonl": inSession, "large.json": scale(11_000), "large.eval": 1 },
    };
  },
  programs,
  targets: (figures) =>
    Object.keys(programs).map((name) => ({
      what: `the share of needles found in the ${name}`,
      ...{ of: [name], value: () => figures[name].runs[0].share, least: 1, most: 1 },
    })),
};
