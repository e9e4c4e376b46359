import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { inquest, resultRows, start } from "../support/cli.js";
import { folder, testData } from "../support/folders.js";
import { writeEvalLog } from "../support/inspect-log.js";
import { modelServer } from "../support/model-server.js";
import { python } from "../support/python.js";
import { JUDGE, judgeServer } from "./scripted-judge.js";

const IDS = ["a", "b", "c"];
const values = (...all) => Object.fromEntries(all.map((value, index) => [IDS[index], { value }]));
const references = [
  { type: "message", cite: "[M1]", id: "message-a" },
  { type: "event", cite: "[E1]", id: "event-a" },
];
const described = { answer: "Ünï 🙂", explanation: 'Line one\n"two"', metadata: { deep: { n: [1] } }, references };

/** What each scanner gives for each transcript: a result, a list of them, or the message of an error. */
const GIVEN = {
  numbers: values(1, 2.5, -1234567.25),
  booleans: values(true, false, true),
  strings: values("true", "12", "[1]"),
  lists: values(["x", 1], [], [{ a: null }]),
  objects: values({ a: true, b: "x" }, { a: false, b: "y" }, { a: true, b: "z" }),
  nulls: values(null, null, null),
  described: { ...values(0, 0, 0), a: { value: 1, label: "found", ...described } },
  failing: { ...values(true, false), c: "It broke." },
  sets: {
    a: [
      { label: "x", value: true, ...described },
      { label: "y", value: false },
    ],
    b: [],
    c: "It broke.",
  },
  bare_sets: { a: [{ value: 1 }, { value: 2 }], b: [{ value: 0 }], c: [{ value: 3.5 }] },
};
const SCRIPT = [
  [["Prompt a"], "See [M1].\nANSWER: yes"],
  [["Prompt b"], "Nothing.\nANSWER: no"],
  [["Prompt c"], { refusal: true }],
];
const CASES = {
  booleans: [...IDS, "absent"].map((id) => ({ id, target: id !== "c" })),
  objects: [{ id: "a", target: { a: true, b: "other" } }],
  sets: [{ id: "a", labels: { x: true, y: true } }],
};
const SCANNERS = `import { defineScan, llmScanner, mean, scanner } from "inquest/scan";
const giving = ([key, byTranscript]) => [
  key,
  scanner({ messages: "all", events: "all", metrics: key === "numbers" ? [mean()] : undefined }, (transcript) => {
    const given = byTranscript[transcript.transcript_id];
    if (typeof given === "string") throw new Error(given);
    return given;
  }),
];
export default defineScan({
  scanners: {
    ...Object.fromEntries(Object.entries(${JSON.stringify(GIVEN)}).map(giving)),
    judged: llmScanner({ question: "Is it so?", answer: "boolean", modelRole: "grader" }),
  },
  validation: Object.fromEntries(Object.entries(${JSON.stringify(CASES)}).map(([key, cases]) => [key, { cases }])),
});`;
const KEYS = [...Object.keys(GIVEN), "judged"];
const OLD_SCAN = testData("scout-scan", "scan_id=JzvEPBFB4aVpCU93FFbiFT");

const cwd = folder({ "scanners.ts": SCANNERS });
/** As Scout reads them: `ours`, `whole` and `killed` are Inquest's scans, and `own` and `old` are Scout's. */
let scout;

async function killedScan() {
  const before = readdirSync(join(cwd, "scans"));
  const server = await modelServer(({ index }) => {
    if (index > 0) run.child.kill("SIGKILL");
    return index > 0 ? new Promise(() => {}) : "ANSWER: yes";
  });
  const run = start(cwd, ["scan", "-T", "logs", "--ask", "Q", "--model", JUDGE, "--max-transcripts", "1"], server.env);
  expect((await run.done).signal).toBe("SIGKILL");
  await server.close();
  return join(
    cwd,
    "scans",
    readdirSync(join(cwd, "scans")).find((name) => !before.includes(name)),
  );
}

beforeAll(async () => {
  const samples = IDS.map((id) => ({
    id,
    uuid: id,
    messages: [{ id: `message-${id}`, role: "user", content: `Prompt ${id}` }],
    events: [{ event: "info", uuid: `event-${id}`, timestamp: "2025-01-02T03:04:05+00:00", data: "note" }],
    scores: { match: { value: id === "a" ? "C" : "I" } },
  }));
  await writeEvalLog(join(cwd, "logs", "log.eval"), { samples, eval: { viewer: { trust_content: false } } });
  const server = await judgeServer(SCRIPT);
  const models = ["--model", "openai-api/local/unused", "--temperature", "0.5", "--model-role", `grader=${JUDGE}`];
  const flags = ["-T", "logs", "--tags", "t,u", "--metadata", "owner=me", "--json"];
  const ours = (await inquest(cwd, ["scan", "scanners.ts", ...models, ...flags], server.env)).json.location;
  await server.close();
  const selection = ["-F", "task_id != 'b'", "--shuffle", "7", "--limit", "2"];
  const whole = (await inquest(cwd, ["scan", "--grep", "Prompt", ...selection, ...flags])).json.location;
  const read = { ours, whole, killed: await killedScan(), old: OLD_SCAN };
  const places = { logs: join(cwd, "logs"), scans: join(cwd, "scans") };
  scout = await python("scan_folders", { ...places, given: GIVEN, cases: CASES, script: SCRIPT, read });
});

const byTranscript = (rows) =>
  rows.toSorted((a, b) => (a.transcript_id < b.transcript_id ? -1 : +(a.transcript_id > b.transcript_id)));
/** Scout has no column for a field that no member of a result set has. */
const only = (row, names) => Object.fromEntries(names.map((name) => [name, row[name] ?? null]));
const column = (rows, name) => byTranscript(rows).map((row) => row[name]);
const RESULT = `transcript_id scanner_key input_type input_ids label answer explanation message_references
  event_references validation_target validation_result transcript_task_set transcript_task_id transcript_task_repeat
  transcript_model transcript_score transcript_success transcript_trust_content`.split(/\s+/);

describe("Scout opens our scans", () => {
  test.each(["numbers", "booleans", "strings", "lists", "objects", "nulls"])("%s keep their values", (key) => {
    expect(column(scout.ours.results[key], "value")).toEqual(IDS.map((id) => GIVEN[key][id].value));
    expect(column(scout.ours.results[key], "value_type")).toEqual(column(scout.own.results[key], "value_type"));
  });

  test.each(KEYS)("the rows of %s read as those of its own twin scan, with every column", (key) => {
    const [ours, own] = [scout.ours, scout.own].map(({ results }) => byTranscript(results[key]));
    expect(ours.map((row) => only(row, RESULT))).toMatchObject(own.map((row) => only(row, RESULT)));
    expect(Object.keys(ours[0])).toEqual(expect.arrayContaining(Object.keys(own[0])));
  });

  test("a label, metadata and references come back, each reference with its excerpt", () => {
    expect(byTranscript(scout.ours.results.described)[0]).toMatchObject({
      label: "found",
      metadata: described.metadata,
      message_references: [{ ...references[0], excerpt: "USER:\nPrompt a" }],
      event_references: [references[1]],
      scan_tags: ["t", "u"],
      scan_metadata: { owner: "me" },
    });
  });

  test("result sets expand to their members, and an error beside them keeps its row", () => {
    expect(column(scout.ours.results.bare_sets, "value")).toEqual([1, 2, 0, 3.5]);
    expect(byTranscript(scout.ours.results.sets)).toMatchObject([
      { label: "x", value: true },
      { label: "y", value: false },
      { value: null, scan_error: "It broke." },
    ]);
  });

  test("an error has no value, and the values beside it keep their type, which in Scout's own scan they lose", () => {
    expect(column(scout.ours.results.failing, "value")).toEqual([true, false, null]);
    expect(column(scout.own.results.failing, "value")).toEqual(["true", "false", null]);
    expect(column(scout.ours.results.judged, "scan_error_type")).toEqual([null, null, "refusal"]);
    const errors = ({ errors }) => errors.map((each) => `${each.scanner} ${each.transcript_id} ${each.refusal}`).sort();
    expect(errors(scout.ours)).toEqual(["failing c false", "judged c true", "sets c false"]);
    expect(errors(scout.own)).toEqual(errors(scout.ours));
  });

  test("the summary has the counts, metrics and validation of its own", () => {
    const counts = ({ summary }) => KEYS.map((key) => only(summary[key], ["scans", "results", "errors", "tokens"]));
    expect(counts(scout.ours)).toEqual(counts(scout.own));
    expect(scout.ours.summary.numbers.metrics).toEqual({ numbers: { mean: -411521.25 } });
    expect(scout.own.summary.numbers.metrics).toEqual(scout.ours.summary.numbers.metrics);
    expect(scout.ours.summary.booleans.validation.metrics).toMatchObject({
      tp: 1,
      fn: 1,
      fp: 1,
      tn: 0,
      precision: 0.5,
    });
    expect(scout.ours.summary.sets.validation).toEqual(scout.own.summary.sets.validation);
  });

  test("the spec has the model, its roles, the selection and the validation cases", () => {
    expect(scout.ours.spec).toMatchObject({
      model: { model: "openai-api/local/unused", config: { temperature: 0.5 } },
      model_roles: { grader: { model: JUDGE } },
      validation: { booleans: { cases: CASES.booleans } },
    });
    expect(scout.ours.summary.judged.model_usage).toMatchObject({ [JUDGE]: { input_tokens: 60, output_tokens: 30 } });
    expect(scout.whole.spec).toMatchObject({
      options: { limit: 2, shuffle: 7 },
      transcripts: { type: "eval_log", filter: ["task_id != 'b'"] },
    });
    expect(Object.keys(scout.whole.spec.transcripts.transcript_ids).sort()).toEqual(["a", "c"]);
  });

  test("only a scan that was neither killed nor left with errors is complete", () => {
    const expected = { whole: true, ours: false, killed: false, own: false };
    for (const [name, complete] of Object.entries(expected)) expect(scout[name].complete, name).toBe(complete);
    const byId = Object.entries(expected).map(([name, complete]) => [scout[name].spec.scan_id, complete]);
    expect(scout.listed).toEqual(Object.fromEntries(byId));
  });
});

describe("we open Scout's scans", () => {
  const statusOf = async (name) => (await inquest(cwd, ["scan", "status", scout[name].location, "--json"])).json;
  const rowsOf = (rows, key) => byTranscript(rows.filter(({ scanner_key }) => scanner_key === key));

  test("the rows are those that its reader gives", async () => {
    const rows = await resultRows(cwd, scout.own.location);
    for (const key of KEYS) {
      // Scout's reader drops an empty set, and leaves values as text in a column that has an error.
      const ours = rowsOf(rows, key).filter(({ value_type }) => value_type !== "resultset");
      const names = [...RESULT, "uuid", "scan_error", "scan_error_type"];
      expect(ours.map((row) => only(row, names))).toEqual(
        byTranscript(scout.own.results[key]).map((row) => only(row, names)),
      );
      expect(column(ours, "value")).toEqual(column(scout.ours.results[key], "value"));
    }
    expect(rowsOf(rows, "sets")[2]).toMatchObject({ transcript_id: "b", value: [], value_type: "resultset" });
    expect(rowsOf(rows, "sets")[0].metadata).toEqual(described.metadata);
  });

  test("the status has the counts, metrics, errors and verdicts that its reader gives", async () => {
    const { complete, scanners, error_examples, finding_examples } = await statusOf("own");
    expect(complete).toBe(false);
    for (const key of KEYS) {
      const { scans, results, errors, tokens, metrics, validation } = scout.own.summary[key];
      expect(scanners[key]).toMatchObject({ scans, results, errors, tokens, ...(metrics && { metrics }) });
      const sorted = (entries) => entries?.toSorted((a, b) => a.id.localeCompare(b.id));
      expect(sorted(scanners[key].validation?.entries)).toEqual(sorted(validation?.entries));
    }
    expect(scanners.booleans.validation).toMatchObject({
      coverage: { cases: 4, matched: 3, unmatched: 1 },
      metrics: only(scout.own.summary.booleans.validation.metrics, ["tp", "fp", "tn", "fn"]),
    });
    expect(error_examples.map(({ scanner, kind }) => `${scanner} ${kind}`)).toEqual([
      "failing scanner",
      "sets scanner",
      "judged refusal",
    ]);
    expect(finding_examples).toContainEqual(expect.objectContaining({ scanner: "judged", transcript_id: "a" }));
  });

  test("a scan by one of its first releases gives the same rows, and is complete though it has no summary", async () => {
    const rows = await resultRows(cwd, OLD_SCAN);
    const said = (row) => only(row, ["transcript_id", "value", "answer", "explanation", "metadata"]);
    for (const key of ["word_counter", "message_length"]) {
      expect(rowsOf(rows, key)).toHaveLength(216);
      expect(rowsOf(rows, key).map(said)).toEqual(byTranscript(scout.old.results[key]).map(said));
    }
    expect([(await statusOf("old")).complete, scout.old.complete]).toEqual([true, false]);
  });

  test("a folder of both programs' scans is listed as Scout lists it", async () => {
    const { json } = await inquest(cwd, ["scan", "list", "--json"]);
    expect(Object.fromEntries(json.map(({ scan_id, complete }) => [scan_id, complete]))).toEqual(scout.listed);
    expect((await inquest(cwd, ["scan", "list", testData("scout-scan")])).stdout).toContain(basename(OLD_SCAN));
  });
});
