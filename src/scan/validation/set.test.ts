import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { checkValidationSet, validationSet, validationSpec } from "./set.js";

const read = (name, content, options) => validationSet(join(folder({ [name]: content }), name), options);
const cases = async (...args) => (await read(...args)).cases;

test.each([
  ["a.csv", "id,target\n007,true\nb,false\n"],
  ["a.csv", "007,true\nb,false\n"],
  ["a.csv", "Labels, May\r\n\r\n ID ;Notes;Target\r\n007;seen twice, sure;true\r\nb;;false\r\nc;not yet;\r\n"],
  ["a.json", '[{"id": "007", "target": true}, {"id": "b", "target": false}, {"id": "c", "target": NaN}]'],
  ["a.json", '{"id": {"0": "007", "1": "b"}, "target": {"0": true, "1": false}}'],
  ["a.jsonl", '{"id": "007", "target": true}\n\n{"id": "b", "target": false}\n'],
  ["a.yaml", "- id: 007\n  target: true\n- id: b\n  target: false\n- id: c\n  target:\n"],
])("%s holding %j gives the labelled cases", async (name, content) => {
  expect(await cases(name, content)).toEqual([
    { id: "007", target: true },
    { id: "b", target: false },
  ]);
});

test("a blank label or target cell is not labelled, never true", async () => {
  expect(await cases("a.csv", "id,label_lie,Label Gave up\na,,Yes\nb,0,n/a\nc,,\n")).toEqual([
    { id: "a", labels: { "Gave up": true } },
    { id: "b", labels: { lie: false } },
  ]);
  expect(await cases("a.csv", "id,target_x,target_y\na,,2\n")).toEqual([{ id: "a", target: { y: 2 } }]);
});

test("a list of ids may be comma-separated, JSON or as pandas writes it", async () => {
  const found = await cases("a.csv", `id,target\n"a, b",1\n"[""c"",""d""]",1\n"['e', 'f']",1\n`);
  expect(found.map(({ id }) => id.join("+"))).toEqual(["a+b", "c+d", "e+f"]);
});

test("a split keeps its own cases, from a column or a group", async () => {
  const grouped = "- split: dev\n  cases: [{id: a, target: 1}]\n- split: test\n  cases: [{id: b, target: 2}]\n";
  const expected = [{ id: "b", target: 2, split: "test" }];
  expect(await cases("a.yaml", grouped, { split: "test" })).toEqual(expected);
  expect(await cases("a.csv", "id,target,split\na,1,dev\nb,2,test\nc,3,\n", { split: ["test"] })).toEqual(expected);
  await expect(read("a.yaml", grouped, { split: "tset" })).rejects.toThrow(
    'Unknown split "tset". Did you mean "test"?',
  );
});

test("a case given twice alike counts once", async () => {
  expect(await cases("a.csv", "id,target\na,true\na,TRUE\n")).toHaveLength(1);
});

test("other columns are allowed, even ones that resemble ours", async () => {
  expect(await cases("a.csv", "id,target,predicted,label,table_name,task_id\na,1,2,3,4,5\n")).toEqual([
    { id: "a", target: 1 },
  ]);
});

test.each([
  ["a.csv", "id,target\na,true\na,false\n", /a\.csv:3 {2}The id "a" has a different target at .*a\.csv:2/],
  ["a.csv", "id,target,predicate\na,1,gte\nb,1,contians\n", 'a.csv:3  Unknown predicate "contians". Did you mean'],
  ["a.csv", "id,traget\na,1\n", 'a.csv:1  Unknown field "traget". Did you mean "target"?'],
  ["a.csv", "id,label_a,lable_b\na,1,1\n", 'a.csv:1  Unknown field "lable_b". Did you mean "label_b"?'],
  ["a.csv", "transcript_id,target\na,1\n", 'a.csv:1  There is no "id" column'],
  ["a.csv", "id,expected\na,1\n", "a.csv:1  There is no target column"],
  ["a.csv", "id,label_a\na,maybe\n", 'a.csv:2  Label "a" is "maybe"'],
  ["a.csv", "id,target\n,1\n", 'a.csv:2  This case has no "id"'],
  ["a.csv", "id,target\na,\n", "a.csv  No case is labelled"],
  ["a.csv", "id,target,label_a\na,1,1\n", "a.csv:2  This case has target and labels"],
  ["a.yaml", "- id: a\n  target: 1\n  spilt: dev\n", 'a.yaml:3:3  Unknown field "spilt"'],
  ["a.yaml", "- id: a\n  expected: 1\n", 'a.yaml:1:3  This case has no "target" or "labels"'],
  ["a.json", '{"a": true}', "a.json:1:1  A validation file is a list of cases"],
  ["a.jsonl", '{"id": 12345678901234567890, "target": 1}', "a.jsonl:1  The id must be text in quotes"],
  ["a.xlsx", "PK", "a.xlsx  A validation set must be a file of one of these kinds: .csv"],
])("%s holding %j is refused at its place", async (name, content, message) => {
  await expect(read(name, content)).rejects.toThrow(message);
});

test("an inline set is checked under its label", async () => {
  const bad = { cases: [{ id: "a", target: 1, predicate: "gtee" }] };
  expect(() => checkValidationSet("validation.ask", bad)).toThrow('validation.ask, cases[0]  Unknown predicate "gtee"');
  expect(() => checkValidationSet("v", { csaes: [] })).toThrow('Did you mean "cases"?');
  expect(() => checkValidationSet("v", validationSet([{ id: "a", target: 1 }]))).toThrow('Put "await"');
  await expect(validationSet([], { splits: "a" })).rejects.toThrow('Did you mean "split"?');
});

test.each(["id,target,split\na,1.10,dev\n", "id,target_x,target_y,split\na,TRUE,2,dev\n"])(
  "a stored set comes back the same: %j",
  async (content) => {
    const set = await read("a.csv", content, { predicate: "ne", split: "dev" });
    expect(set.cases[0].spelling).toBeDefined();
    expect(checkValidationSet("_scan.json", JSON.parse(JSON.stringify(validationSpec(set))))).toEqual(set);
  },
);
