import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { resultSet } from "../../src/scan/result.js";
import { validationSet, validationSpec } from "../../src/scan/validation/set.js";
import { ValidationTally } from "../../src/scan/validation/tally.js";
import { folder } from "../support/folders.js";
import { python } from "../support/python.js";

const SAME = {
  "plain.csv": "id,target\na,true\nb,False\nc,3\nd,0.5\ne,some text\nf,yes\n",
  "headerless.csv": "a,true\nb,false\n",
  "keys.csv": "id,target_lied,target_cost,notes\na,true,1.5,x\nb,false,2,y\n",
  "labels.csv": "id,label_lie,label_hack\na,true,0\nb,false,1\n",
  "options.csv": 'id,target,predicate,split\n"a, b",1,gte,dev\n"[""c"",""d""]",2,,\n',
  "list.json": '[{"id": ["a", "b"], "target": [1, 2]}, {"id": 7, "target": {"x": true}, "predicate": "ne"}]',
  "columns.json": '{"id": ["a", "b"], "target": ["x", "y"]}',
  "labels.jsonl": '{"id": "a", "labels": {"lie": true}}\n\n{"split": "dev", "cases": [{"id": "b", "label_lie": 0}]}\n',
  "groups.yaml": "- split: dev\n  cases:\n  - {id: a, target: x}\n- {id: 'b,c', target: y, predicate: contains}\n",
};
const DIFFERENT = {
  "blank.csv": "id,label_lie,label_hack\na,,no\n",
  "zeros.csv": "id,target\n007,true\n",
};

const plain = (rows) => rows.map(([target, value, predicate]) => [{ target, predicate }, { value }]);
const finding = (label, value = true) => ({ label, value });
const TRIALS = {
  binary: plain([true, true, true, false, false, false, false].map((target, at) => [target, at % 3 !== 2])),
  classes: plain([
    ["cat", "cat"],
    ["cat", "dog"],
  ]),
  predicates: plain([
    ...["eq", "ne", "gt", "gte", "lt", "lte"].flatMap((name) => [1, 2, 3].map((value) => [2, value, name])),
    ...["eq", "contains", "startswith", "endswith", "icontains", "iequals"].flatMap((name) =>
      ["ab", "AB", "abc", "cab"].map((value) => ["ab", value, name]),
    ),
  ]),
  keys: plain([
    [
      { x: true, y: false },
      { x: true, y: true },
    ],
  ]),
  labels: [
    [{ labels: { lie: true, hack: false } }, resultSet([finding("lie"), finding("hack", "none")])],
    [{ labels: { lie: true, hack: false } }, resultSet([finding("hack", 2)])],
  ],
  custom: plain([[true, true]]),
};

async function run(rows, predicate) {
  const set = await validationSet(
    rows.map(([item], id) => ({ id: `${id}`, ...item })),
    { predicate },
  );
  const results = rows.map(([, result]) => result);
  const tally = new ValidationTally(set);
  for (const [id, result] of results.entries()) await tally.add([`${id}`], { result });
  return { spec: validationSpec(set), report: tally.report(), results };
}

const files = {};
const trials = {};
let scout = {};

beforeAll(async () => {
  const root = folder({ ...SAME, ...DIFFERENT });
  for (const name of Object.keys({ ...SAME, ...DIFFERENT })) files[name] = join(root, name);
  for (const [name, rows] of Object.entries(TRIALS)) {
    trials[name] = await run(rows, name === "custom" ? () => true : undefined);
  }
  scout = await python("validation", { files, trials });
});

const ours = async (name) => (await validationSet(files[name])).cases.map(({ spelling: _, ...item }) => item);

test.each(Object.keys(SAME))("%s gives the cases that Scout reads", async (name) => {
  expect(await ours(name)).toEqual(scout.files[name]);
});

test("unlike Scout, a blank or a no is not true, and an id keeps its zeros", async () => {
  expect(scout.files["blank.csv"]).toEqual([{ id: "a", labels: { lie: true, hack: true } }]);
  expect(await ours("blank.csv")).toEqual([{ id: "a", labels: { hack: false } }]);
  expect([scout.files["zeros.csv"][0].id, (await ours("zeros.csv"))[0].id]).toEqual(["7", "007"]);
});

test.each(Object.keys(TRIALS))("Scout loads the stored set and report: %s", (name) => {
  expect(scout.trials[name].stored.entries).toEqual(trials[name].report.entries);
});

test.each(["binary", "classes", "predicates", "keys", "labels"])("Scout gives the same verdicts: %s", (name) => {
  expect(trials[name].report.entries.map(({ valid }) => valid)).toEqual(scout.trials[name].verdicts);
});

test.each(["binary", "keys", "labels"])("Scout counts the same confusion matrix: %s", (name) => {
  expect(scout.trials[name].stored).toEqual(scout.trials[name].recomputed);
});

test("what Scout calls accuracy is the balanced accuracy", () => {
  const { precision, recall, specificity, f1, accuracy } = scout.trials.binary.recomputed.metrics;
  const { overall } = trials.binary.report;
  expect(overall).toMatchObject({
    precision,
    recall,
    specificity,
    f1: expect.closeTo(f1),
    balanced_accuracy: accuracy,
  });
  expect(overall.accuracy).toBe(3 / 7);
});
