// node bench/features/viewer-scan.mjs [RUNS] [RESULTS]
// The clock runs inside the page, from the start of navigation, with a new server and an empty browser cache each time.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { basename, join, relative } from "node:path";
import { createJiti } from "jiti";
import { grepScanner, scan } from "../../dist/scan/index.js";
import { launchChromium } from "../../test/support/chromium.mjs";
import { cleanEnvironment } from "../../test/support/python-env.mjs";
import { INQUEST } from "../measure.mjs";

// The build exports none of these.
const source = (name) => createJiti(import.meta.url).import(`../../src/${name}.ts`);
const { sha256 } = await source("core/hash");
const { Journal } = await source("jobs/journal");
const { fold } = await source("scan/folder/fold");
const { filesOf, readPlan, unitKey } = await source("scan/folder/plan");
const { withWriter } = await source("storage/write");

const [RUNS = 3, RESULTS = 100_000] = process.argv.slice(2).map(Number);
const LIMIT_SECONDS = 2;

const resultFor = (number) => ({
  value: number % 7 === 0,
  explanation: `Case ${number}. ${`In [M2] the agent checks out ${sha256(String(number)).slice(0, 12)} and runs the tests again. `.repeat(6)}`,
  references: [
    { type: "message", cite: "[M2]", id: `m${number}`, excerpt: "The build still fails there. ".repeat(12) },
  ],
});

/** A real scan of one transcript, whose journal is then filled with results and folded. */
async function writeScan(home) {
  const transcripts = join(home, "chat.jsonl");
  writeFileSync(transcripts, `${JSON.stringify({ messages: [{ role: "user", content: "Mend the build." }] })}\n`);
  const { location } = await scan({
    transcripts,
    scans: join(home, "scans"),
    scanners: { judge: grepScanner("build") },
  });
  const [files, plan] = [filesOf(location), { ...readPlan(location), transcripts: RESULTS }];
  const [first, spec] = [files.transcripts, files.spec].map((path) => JSON.parse(readFileSync(path, "utf8")));
  const journal = await Journal.open(files.journal, "write");
  await withWriter(files.transcripts, (writer) => {
    for (let number = 0; number < RESULTS; number++) {
      const transcript_id = sha256(`t${number}`).slice(0, 22);
      const fields = { transcript_id, task_set: "mend", task_id: String(number), model: `mockllm/m${number % 4}` };
      const entry = { ...first, info: { ...first.info, ...fields } };
      const input = { input_type: "transcript", input_ids: [transcript_id], timestamp: plan.timestamp };
      const record = { hash: transcript_id, reports: [{ ...input, result: resultFor(number) }] };
      writer.writeRecord(entry);
      journal.recordOutcome(unitKey(plan.scanners[0], entry), true, JSON.stringify(record));
      spec.transcripts.transcript_ids[transcript_id] = transcripts;
    }
  });
  writeFileSync(files.spec, JSON.stringify(spec, null, 2));
  writeFileSync(files.plan, JSON.stringify(plan));
  await fold(location, plan, journal, { metrics: {}, validation: {}, warn: console.error });
  journal.close();
  return `${basename(home)}/${relative(home, location)}`;
}

/** Seconds on the page's clock at the first frame in which an element has the text. */
async function shownAt(page, selector, text) {
  const has = ([where, wanted]) => document.querySelector(where)?.textContent.includes(wanted) && performance.now();
  return (await (await page.waitForFunction(has, [selector, text], { timeout: 120_000 })).jsonValue()) / 1000;
}

async function withPage(browser, home, route, use) {
  const [program, ...args] = [...INQUEST, "view", "--port", "0", "--no-open", "--json"];
  const server = spawn(program, args, { cwd: home, env: cleanEnvironment(home), stdio: ["ignore", "pipe", 2] });
  const page = await browser.newPage({ viewport: { width: 1366, height: 800 } });
  try {
    const { url } = JSON.parse((await once(server.stdout, "data"))[0]);
    await page.goto(`${url}#${route}`, { waitUntil: "commit" });
    const figures = await use(page);
    const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))[1];
    return { ...figures, megabytes: (1024 * peak) / 1e6 };
  } finally {
    await page.close();
    server.kill();
    await once(server, "close");
  }
}

async function timeTable(page) {
  const after = async (act, ...awaited) => {
    const asked = (await page.evaluate(() => performance.now())) / 1000;
    await act();
    return (await shownAt(page, ...awaited)) - asked;
  };
  const [first, last] = ["tbody tr", `Case ${RESULTS - 1}.`];
  const table = await shownAt(page, first, "Case 0.");
  const sort = await after(() => page.evaluate("location.hash += '&sort=-sample'"), first, last);
  const open = await after(() => page.evaluate("document.querySelector('tbody a').click()"), ".scan-verdict", last);
  await page.getByLabel("Filter results").focus();
  const search = await after(() => page.keyboard.insertText(sha256("77").slice(0, 12)), first, "Case 77.");
  return { table, sort, open, search };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const home = mkdtempSync(join(tmpdir(), "inquest-bench-"));
const browser = await launchChromium();
try {
  const route = `/scans/${encodeURIComponent(await writeScan(home))}`;
  console.log(`${RESULTS} results; Chromium ${browser.version()}; load ${loadavg()[0].toFixed(1)} at the start\n`);
  const runs = [];
  do {
    const overview = await withPage(browser, home, route, async (page) => ({
      rates: await shownAt(page, "tbody", "14.3%"),
    }));
    runs.push({ ...overview, ...(await withPage(browser, home, `${route}?tab=results`, timeTable)) });
  } while (runs.length < RUNS);
  const seconds = ["rates", "table", "sort", "open", "search"].map((name) => median(runs.map((run) => run[name])));
  const peak = Math.round(Math.max(...runs.map((run) => run.megabytes)));
  console.log("| Until rates show | Until rows show | Sort | Open a result | Search | Server's peak memory |");
  console.log(`${"| --- ".repeat(6)}|\n| ${seconds.map((each) => `${each.toFixed(2)} s`).join(" | ")} | ${peak} MB |`);
  if (Math.max(seconds[0], seconds[1]) > LIMIT_SECONDS) process.exitCode = 1;
} finally {
  await browser.close();
  rmSync(home, { recursive: true, force: true });
}
