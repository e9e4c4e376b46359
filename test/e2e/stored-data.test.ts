import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openData } from "../../src/analysis/index.js";
import { check, report } from "../../src/claims/index.js";
import { progressFiles, readProgress } from "../../src/eval/run/progress-file.js";
import { scanSample, scanStatus } from "../../src/scan/index.js";
import { importTranscripts, transcriptsFrom } from "../../src/transcripts/index.js";
import { inquest, resultRows } from "../support/cli.js";
import { agreeing, answer, QUOTE, turnOf } from "../support/dish.js";
import { modelServer } from "../support/model-server.js";
import { STORED_ENDPOINT, stored } from "../support/stored.js";

const FREE = ["--max-calls", "0", "--json"];

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

test("a scan of format 1 opens, and resuming it repeats nothing", async () => {
  const home = stored();
  const rows = await resultRows(home, "scans/scan");
  expect(rows.map(({ scanner_key, value }) => `${scanner_key} ${value}`).sort()).toEqual([
    "brief 1",
    "length 3",
    "right true",
  ]);
  const { code, json, stderr } = await inquest(home, ["scan", "resume", "scans/scan", "--json"]);
  expect([code, json.usage.calls, json.total_usage.calls]).toEqual([0, 0, 1]);
  expect(stderr).not.toContain("warning");
});

test("a log folder of format 1 is run to its end without repeating its sample", async () => {
  const { json } = await inquest(stored(), [
    "eval",
    "tasks.ts",
    "--model",
    "mockllm/model",
    "-M",
    "output=5",
    "--json",
  ]);
  expect(json).toMatchObject({ usage: { calls: 1 }, tasks: [{ reused: 1, metrics: { match: { accuracy: 0.5 } } }] });
});

// The sweep asked for four sums. The last answer is wrong, and the judge says so.

test("a sweep of format 1 runs from its flow.yaml with no call, and knows its export for its own", async () => {
  const home = stored("sweep");
  writeFileSync(join(home, "site/index.html"), "Earlier.");
  const { code, json, stderr } = await inquest(home, ["flow", "run", "logs/flow.yaml", ...FREE], STORED_ENDPOINT);
  expect([code, stderr]).toEqual([0, expect.not.stringContaining("warning")]);
  expect(json).toMatchObject({
    usage: { calls: 0, cached_calls: 0 },
    tasks: [{ reused: 4, metrics: { match: { accuracy: 0.75 } } }],
    scan: { complete: true, scanners: { right: { scans: 4, rate: { rate: 0.75 } } } },
  });
  expect(readFileSync(join(home, "site/index.html"), "utf8")).toContain("<script");
});

test("a log and a scan's Parquet file of format 1 are joined by a query", async () => {
  const logs = join(stored("sweep"), "logs");
  const data = await openData(logs, { scans: join(logs, "scans") });
  onTestFinished(() => data.close());
  const sql = "SELECT score, value FROM samples JOIN results USING (transcript_id) ORDER BY score";
  const rows = await all(data.query(sql));
  expect(rows.map(({ score, value }) => `${score} ${value}`)).toEqual(["0 false", "1 true", "1 true", "1 true"]);
});

test("cached replies of format 1 answer a new scan", async () => {
  const home = stored("sweep");
  const args = ["scan", "scanners.ts", "-T", "logs", "--model", "openai-api/local/m", ...FREE];
  const { json } = await inquest(home, args, { ...STORED_ENDPOINT, INQUEST_CACHE_DIR: join(home, "cache") });
  expect(json).toMatchObject({ usage: { calls: 0, cached_calls: 4 }, scanners: { right: { rate: { rate: 0.75 } } } });
});

test("a run's progress of format 1 opens", () => {
  expect(progressFiles(join(stored("sweep"), "logs")).map(readProgress)).toMatchObject([
    { state: "ended", tasks: ["sums", "scan"].map((name) => ({ name, done: 4, usage: { calls: 4 } })) },
  ]);
});

test("a draw of format 1 grows by its own seed, and its labels count as drawn", async () => {
  const home = stored("sweep");
  const [scans, output] = [join(home, "logs/scans"), join(home, "labels.csv")];
  expect(await scanSample(scans, { output, size: 3 })).toMatchObject({ seed: 7, added: 0 });
  // The fifth column is the sum's number.
  const label = (row) => row.replace(",,", row.split(",")[4] === "4" ? ",no," : ",yes,");
  writeFileSync(output, readFileSync(output, "utf8").replace(/^.*seed=7.*$/gm, label));
  const { scanners } = await scanStatus(scans, { validation: output });
  expect(scanners.right.corrected).toMatchObject([{ origin: "drawn", counted: 3 }]);
  expect(await scanSample(scans, { output, size: 4 })).toMatchObject({ seed: 7, added: 1, unlabelled: 1 });
});

test("a database of format 1 opens, and importing its log again adds nothing", async () => {
  const home = stored("sweep");
  const database = join(home, "database");
  const wrong = await all(transcriptsFrom(database).where("task_id = '4'").read({ messages: "all" }));
  expect(wrong).toMatchObject([{ success: false, messages: [{ content: "What is 4 + 1?" }, { role: "assistant" }] }]);
  const log = readdirSync(join(home, "logs")).find((name) => name.endsWith(".eval"));
  const again = await importTranscripts(transcriptsFrom(join(home, "logs", log)), database);
  expect(again).toMatchObject({ added: 0, present: 4 });
});

test("a dish of format 1 keeps its page, document and query, and its last review goes on where it stopped", async () => {
  const dir = stored("dish");
  const [{ cells }] = (await report({ dir })).colonies;
  expect(cells.slice(1)).toMatchObject(
    [
      { quote: QUOTE },
      { quote: expect.stringContaining("The valve stayed shut") },
      { measurement: { result: [{ accuracy: 0.75 }], transcripts: { count: 4 } } },
    ].map((source) => ({ status: "VALIDATED", sources: [{ ...source, verified: true }] })),
  );
  expect(cells.filter(({ outdated }) => outdated)).toEqual([]);

  const { url, quote } = cells[2].sources[0];
  const server = await modelServer((request) => {
    const turn = turnOf(request);
    return answer(turn.verdicts.length > 0 ? agreeing(turn, { url, quote }) : {});
  });
  onTestFinished(server.close);
  const { code, stderr } = await inquest(dir, ["claims", "grow", "--allow-private-hosts"], server.env);
  // A review takes 12 calls, and the main claim's had made 5.
  expect([code, server.requests.length], stderr).toEqual([0, 7]);
  expect((await check({ dir })).map(({ status }) => status)).toEqual(Array(4).fill("VALIDATED"));
});
