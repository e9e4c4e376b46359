// node bench/features/viewer-transcript.mjs [RUNS]
// The clock runs inside the page, from the start of navigation, with a new server and an empty browser cache each time.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { ZipFile } from "yazl";
import { launchChromium } from "../../test/support/chromium.mjs";
import { cleanEnvironment } from "../../test/support/python-env.mjs";
import { INQUEST } from "../measure.mjs";

const MESSAGES = 5000;
const LIMIT_SECONDS = 2;

const prose = (turn) =>
  `In step **${turn}** I read \`src/part${turn}.ts\`, since the build still fails there. `.repeat(6);
const output = (turn) => `src/part${turn}.ts:12:5 warning: the value is never read\n`.repeat(5 + (turn % 60));
const turns = (make) => Array.from({ length: MESSAGES / 2 }, (_, turn) => make(turn)).flat();

function writeEvalLog(home) {
  const messages = turns((turn) => [
    {
      id: `a${turn}`,
      role: "assistant",
      content: prose(turn),
      tool_calls: [{ id: `c${turn}`, function: "bash", arguments: { cmd: `make part${turn}` } }],
    },
    { id: `t${turn}`, role: "tool", tool_call_id: `c${turn}`, content: output(turn) },
  ]);
  const summary = { id: 1, epoch: 1, uuid: "long", input: "Mend the build.", target: "", completed: true };
  const spec = {
    eval_id: "e",
    created: "2026-01-01T00:00:00Z",
    task: "long",
    model: "mockllm/model",
    dataset: {},
    config: {},
  };
  const members = {
    "header.json": { version: 2, status: "success", eval: spec },
    "summaries.json": [summary],
    "samples/1_epoch_1.json": { ...summary, messages, events: [] },
  };
  const zip = new ZipFile();
  for (const [name, value] of Object.entries(members)) zip.addBuffer(Buffer.from(JSON.stringify(value)), name);
  zip.end();
  return pipeline(zip.outputStream, createWriteStream(join(home, "long.eval")));
}

function writeSession(home) {
  const record = (uuid, role, content) => {
    const fields = { uuid, sessionId: "long", timestamp: "2026-01-01T00:00:00.000Z" };
    return JSON.stringify({ type: role, ...fields, message: { id: uuid, role, content } });
  };
  const lines = turns((turn) => [
    record(`a${turn}`, "assistant", [
      { type: "text", text: prose(turn) },
      { type: "tool_use", id: `c${turn}`, name: "Bash", input: { command: `make part${turn}` } },
    ]),
    record(`t${turn}`, "user", [{ type: "tool_result", tool_use_id: `c${turn}`, content: output(turn) }]),
  ]);
  writeFileSync(join(home, "long.jsonl"), `${lines.join("\n")}\n`);
}

/** Seconds on the page's clock at the first frame that has the text. */
async function shownAt(page, text) {
  const has = (wanted) => document.querySelector("main")?.textContent.includes(wanted) && performance.now();
  return (await (await page.waitForFunction(has, text)).jsonValue()) / 1000;
}

async function timeOnce(browser, home) {
  const [program, ...args] = [...INQUEST, "view", "--port", "0", "--json"];
  const server = spawn(program, args, { cwd: home, env: cleanEnvironment(home), stdio: ["ignore", "pipe", 2] });
  const page = await browser.newPage({ viewport: { width: 1366, height: 800 } });
  try {
    const { url } = JSON.parse((await once(server.stdout, "data"))[0]);
    await page.goto(`${url}#/transcripts/long`, { waitUntil: "commit" });
    const opened = await shownAt(page, "make part0");
    await page.getByRole("searchbox").focus();
    const asked = (await page.evaluate(() => performance.now())) / 1000;
    await page.keyboard.insertText("make part2400");
    return { opened, found: (await shownAt(page, "make part2400")) - asked };
  } finally {
    await page.close();
    server.kill();
    await once(server, "close");
  }
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const browser = await launchChromium();
console.log(`${MESSAGES} messages; Chromium ${browser.version()}; load ${loadavg()[0].toFixed(1)} at the start\n`);
console.log("| Source | Until messages show | Find, near the end |\n| --- | --- | --- |");
try {
  for (const [name, write] of Object.entries({ "Inspect log": writeEvalLog, "Claude Code session": writeSession })) {
    const home = mkdtempSync(join(tmpdir(), "inquest-bench-"));
    try {
      await write(home);
      const runs = [];
      do runs.push(await timeOnce(browser, home));
      while (runs.length < Number(process.argv[2] ?? 3));
      const [opened, found] = ["opened", "found"].map((figure) => median(runs.map((run) => run[figure])));
      console.log(`| ${name} | ${opened.toFixed(2)} s | ${found.toFixed(2)} s |`);
      if (opened > LIMIT_SECONDS) process.exitCode = 1;
    } finally {
      rmSync(home, { recursive: true, force: true });
    }
  }
} finally {
  await browser.close();
}
