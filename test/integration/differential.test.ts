import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { mockModel } from "../../src/models/index.js";
import {
  answerMultiLabel,
  answerStructured,
  grepScanner,
  llmScanner,
  messagesAsStr,
  parseAnswer,
  ResultReducer,
  scan,
  scanResults,
  toolCallers,
  transcriptsFrom,
  UnparsedAnswerError,
  z,
} from "../../src/scan/index.js";
import { folder, testData } from "../support/folders.js";
import { writeEvalLog } from "../support/inspect-log.js";
import { python } from "../support/python.js";
import * as cases from "./differential-cases.js";
import { JUDGE, judgeServer } from "./scripted-judge.js";

const LABELS = ["red", "green", "blue"];
const finding = z.object({
  label: z.string().describe("The kind"),
  value: z.number().describe("How bad"),
  note: z.string().describe("A remark"),
});
const ANSWERS = {
  label: LABELS,
  multi: answerMultiLabel(LABELS),
  multiOrNone: answerMultiLabel(LABELS, { allowNone: true }),
  cause: answerStructured(z.object({ cause: z.string().describe("The cause") })),
  finding: answerStructured(finding),
  findings: answerStructured(z.array(finding)),
};
const REPLIES = [...cases.SAME_READING, ...cases.OTHER_READING].map(([answer, reply]) => [answer, reply]);

const camel = (name) => name.replace(/_(\w)/g, (_, first) => first.toUpperCase());
const camelKeys = (options) => mapped(options, (value) => value, camel);
const mapped = (record, change, rename = (key) => key) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [rename(key), change(value, key)]));

const transcripts = {};
const ours = {};
let scout;

async function scanned(scanners, logs, settings = {}) {
  const { location } = await scan({ scanners, transcripts: logs, scans: folder(), ...settings });
  const rows = mapped(scanners, () => []);
  for await (const row of scanResults(location)) rows[row.scanner_key].push(row);
  return rows;
}

beforeAll(async () => {
  const samples = (byId) => Object.entries(byId).map(([id, messages]) => ({ id, uuid: id, messages }));
  const logs = [testData("inspect"), await writeEvalLog(join(folder(), "a.eval"), { samples: samples(cases.SAMPLES) })];
  const judged = await writeEvalLog(join(folder(), "long.eval"), { samples: samples({ long: cases.LONG }) });
  const script = [
    ...Object.entries(cases.JUDGES).flatMap(([key, { replies }]) =>
      replies.map((reply, index) => [[`Question ${key}?`, `Part ${index + 1}.`], reply]),
    ),
    [[], "Taken together, see [M2].\nANSWER: combined"],
  ];
  const peer = python("differential", {
    ...{ logs, judged, script, formats: cases.FORMATS, greps: cases.GREPS, replies: REPLIES },
    reductions: cases.REDUCTIONS.map(([name, values]) => [name, cases.segments(values)]),
    judges: mapped(cases.JUDGES, ({ answer, reducer, toFloat }) => [answer, reducer, toFloat]),
  });

  for await (const transcript of transcriptsFrom(logs).read()) transcripts[transcript.transcript_id] = transcript;
  const greps = mapped(cases.GREPS, ({ pattern, ...options }) => grepScanner(pattern, camelKeys(options)));
  ours.grep = await scanned(greps, logs);
  const judges = mapped(cases.JUDGES, ({ answer, reducer, toFloat }, key) =>
    llmScanner({
      question: `Question ${key}?`,
      answer: ANSWERS[answer] ?? answer,
      reducer: ResultReducer[reducer],
      valueToFloat: toFloat && Number,
      contextWindow: 10_000,
    }),
  );
  const server = await judgeServer(script);
  Object.assign(process.env, server.env);
  ours.judged = await scanned(judges, judged, { model: JUDGE });
  await server.close();
  scout = await peer;
});

/** What a result or a row says, with nothing for what it lacks. Python writes a whole number as 2.0. */
function said({ value, label, answer, explanation, references, message_references = references, type }) {
  if (type === "resultset") return value.map(said);
  const cites = (message_references ?? []).map(({ cite, id }) => `${cite} ${id}`);
  const spelt = typeof value === "number" && answer === `${value}.0` ? String(value) : answer;
  return { value, label: label ?? null, answer: spelt ?? null, explanation: explanation || null, cites };
}

describe("rendering", () => {
  async function rendered(transcript) {
    const texts = {};
    for (const [name, options] of Object.entries(cases.FORMATS))
      texts[name] = await messagesAsStr(transcript, { preprocessor: camelKeys(options) });
    [texts.numbered] = await messagesAsStr(transcript, { includeIds: true });
    return { ...texts, json: JSON.parse((await messagesAsStr(transcript, { includeIds: true, asJson: true }))[0]) };
  }

  test("is Scout's to the character, in every format, for the public logs and each kind of content", async () => {
    expect(Object.keys(transcripts).sort()).toEqual(Object.keys(scout.rendered).sort());
    for (const [id, transcript] of Object.entries(transcripts)) {
      if (!Object.hasOwn(cases.OTHER_RENDERING, id)) expect(await rendered(transcript), id).toEqual(scout.rendered[id]);
    }
  });

  test.each(Object.entries(cases.OTHER_RENDERING))("differs on purpose: %s", async (id, [own, theirs]) => {
    expect([await messagesAsStr(transcripts[id]), scout.rendered[id].usual]).toEqual([own, theirs]);
  });

  test("differs on purpose: a tool's caller has the number that the judge sees", () => {
    expect([toolCallers(transcripts.rich).one[1], scout.callers.one]).toEqual([2, 3]);
  });
});

describe("grep", () => {
  const rowsIn = (side, key, keep) =>
    side.grep[key]
      .filter(keep)
      .toSorted((a, b) => `${a.transcript_id} ${a.label}`.localeCompare(`${b.transcript_id} ${b.label}`));
  const both = (key, id) => [ours, scout].map((side) => said(rowsIn(side, key, (row) => row.transcript_id === id)[0]));

  test.each(Object.keys(cases.SAME_GREPS))("%s: counts, hits and cited messages are Scout's", (key) => {
    const found = (side) =>
      rowsIn(side, key, Boolean).map(({ transcript_id, label, value, explanation, message_references, references }) => {
        // Some of these logs store no message ids, and Scout then draws its own, so its cites are followed by number.
        const cited = ({ cite }) => transcripts[transcript_id].messages[Number(cite.slice(2, -1)) - 1];
        const messages = (message_references ?? references.map(cited)).map(({ id }) => id);
        return { transcript_id, label, value, messages, lines: explanation?.split("\n").length };
      });
    expect(found(ours)).toEqual(found(scout));
    expect(found(ours).some(({ value }) => value > 0)).toBe(true);
  });

  test("a match in the middle of a text is explained as Scout explains it", () => {
    const [own, theirs] = both("needle", "middle");
    expect(own).toEqual(theirs);
    expect(own.explanation).toMatch(/^\[M1\]: \.\.\..{50}\*\*Needle\*\*.{50}\.\.\.$/);
  });

  test.each(cases.OTHER_GREPS)("differs on purpose: %s", (_, key, id, own, theirs) => {
    expect(both(key, id)).toMatchObject([own, theirs]);
  });

  test("differs on purpose: messages with no id get distinct ones that the next read gives too", () => {
    const ids = transcripts.repeated.messages.map(({ id }) => id);
    expect(new Set(ids).size).toBe(2);
    expect(both("needle", "repeated")[0].cites).toEqual([`[M1] ${ids[0]}`, `[M2] ${ids[1]}`]);
    expect(new Set(scout.idsOfTwoReads.flat()).size).toBe(4);
  });
});

describe("a reply", () => {
  async function readings(answer, reply) {
    const [, extract] = await messagesAsStr(transcripts.rich, { includeIds: true });
    const model = mockModel(() =>
      typeof reply === "string" ? reply : { tool_calls: [{ function: "answer", arguments: reply }] },
    );
    const output = await model.generate("Answer.");
    const theirs = scout.parsed[REPLIES.findIndex((each) => each[0] === answer && each[1] === reply)];
    return [() => parseAnswer(output, ANSWERS[answer] ?? answer, extract), theirs];
  }

  test.each(cases.SAME_READING)("is read as Scout reads it: %s %j", async (answer, reply) => {
    const [own, theirs] = await readings(answer, reply);
    expect(said(own())).toEqual(said(theirs));
    expect(own().metadata ?? null).toEqual(theirs.metadata);
  });

  test.each(cases.OTHER_READING)(
    "is read otherwise on purpose: %s %j",
    async (answer, reply, expected, expectedOfScout) => {
      const [own, theirs] = await readings(answer, reply);
      const whole = (result) => ({ ...said(result), metadata: result.metadata ?? null });
      expect(whole(theirs)).toMatchObject(expectedOfScout);
      if (expected === cases.UNPARSED) expect(own).toThrow(UnparsedAnswerError);
      else expect(whole(own())).toMatchObject(expected);
    },
  );
});

describe("segments", () => {
  test.each(cases.REDUCTIONS.map((each, index) => [...each, index]))(
    "%s of %j is Scout's",
    async (name, values, index) => {
      const model = mockModel(() => "Taken together, see [M2].\nANSWER: combined");
      const own = await (name === "llm" ? ResultReducer.llm({ model }) : ResultReducer[name])(cases.segments(values));
      expect(said(own)).toEqual(said(scout.reduced[index]));
      expect(own.metadata).toEqual(scout.reduced[index].metadata);
    },
  );

  const judges = Object.entries(cases.JUDGES);

  test.each(judges.filter(([, { own }]) => !own))("a judge's %s answer over three is Scout's", (key) => {
    expect(ours.judged[key].map(said)).toEqual(scout.judged[key].map(said));
    expect(ours.judged[key].flatMap((row) => said(row).cites)).toContain("[M2] part-2");
  });

  test.each(judges.filter(([, { own }]) => own))("a judge's %s answer differs on purpose", (key, { own, theirs }) => {
    expect([ours.judged[key], scout.judged[key]]).toMatchObject([own, theirs]);
  });
});
