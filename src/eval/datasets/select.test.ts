import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { runs } from "../../../test/support/fuzz.js";
import { csvDataset, jsonDataset } from "./file-dataset.js";
import { selectSamples } from "./select.js";

async function select(dataset, files = {}, options = {}) {
  const [base, spool] = [folder(files), join(folder(), "spool")];
  const selection = await selectSamples(dataset, { base, spool, ...options });
  const spooled = readFileSync(spool, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return { ...selection, samples: spooled.map(({ sample }) => sample), digests: spooled.map(({ digest }) => digest) };
}
const lines = (...records) => records.map((record) => JSON.stringify(record)).join("\n");
const json = (text, options) => select(jsonDataset("d.json", options), { "d.json": text });
const csv = (text, options) => select(csvDataset("d.csv", options), { "d.csv": text });
const some = (length) => Array.from({ length }, (_, index) => ({ input: `q${index + 1}` }));
const idsOf = async (dataset, options) => (await select(dataset, {}, options)).ids;
const picture = (image) => [{ role: "user", content: [{ type: "image", image }] }];

const RECORD = { n: "007", Question: "Café?", answer: "08", options: ["a, b", "c"], topic: "x", other: 1 };
test.each([
  ["an array", json, JSON.stringify([RECORD], null, 2)],
  ["JSON lines", json, `\ufeff${lines(RECORD)}\r\n\r\n`],
  ["UTF-16", json, Buffer.from(`\ufeff[${lines(RECORD)}]`, "utf16le")],
  ["CSV", csv, Buffer.from('Title\nn;Question;answer;options;topic\n007;Caf\xe9?;08;"[""a, b"",""c""]";x', "latin1")],
])("%s is read through a map of fields", async (_name, read, content) => {
  const fields = { id: "n", input: "question", target: "answer", choices: "options", metadata: ["topic"] };
  expect(await read(content, { fields })).toMatchObject({
    name: "d",
    total: 1,
    shuffled: false,
    samples: [{ id: "007", input: "Café?", target: "08", choices: ["a, b", "c"], metadata: { topic: "x" } }],
  });
});

test.each([
  ['"target": 1.0', { target: "1.0" }],
  ['"target": [12345678901234567890, true, "a\\"1"]', { target: ["12345678901234567890", "True", 'a"1'] }],
  ['"target": 0, "id": 0', { target: "0", id: 0 }],
  ['"target": NaN, "id": null, "idx": 5', {}],
  ['"id": 12345678901234567890', { id: "12345678901234567890" }],
  ['"choices": "a b, c,"', { choices: ["a b", "c"] }],
  ['"choices": "a b"', { choices: ["a", "b"] }],
  ['"choices": [1.50, 2, null]', { choices: ["1.50", "2"] }],
  ['"metadata": "{\\"a\\": 1}"', { metadata: { a: 1 } }],
])("a record with %s keeps what was typed", async (text, sample) => {
  expect((await json(`{"input": "q", ${text}}`)).samples).toEqual([{ id: 1, input: "q", ...sample }]);
});

test("a function makes one sample, several or none", async () => {
  const fields = ({ q }) => ({ a: { input: q }, b: [{ input: "b1" }, { input: "b2", target: 2 }] })[q];
  const { samples } = await csv("q:r\na:1,2\nc:1,2\nb:1,2", { fields, delimiter: ":" });
  expect(samples).toEqual([
    { id: 1, input: "a" },
    { id: 2, input: "b1" },
    { id: 3, input: "b2", target: "2" },
  ]);
});

test("a dataset reads nothing until it is iterated, and also looks in the working folder", async () => {
  const [base, names] = [folder(), []];
  const late = jsonDataset("late.json");
  writeFileSync(join(base, "late.json"), '{"input":"late"}');
  const example = jsonDataset("package.json");
  for await (const { input } of late.samples(base)) names.push(input);
  expect(names).toEqual(["late"]);
  await expect(select(example)).rejects.toThrow(`${join(process.cwd(), "package.json")}:1  A value goes on`);
});

test("every fault is named at once, with its line and field, and nothing is spooled", async () => {
  const rows = [{ input: "a" }, { id: "1", input: "b" }, { input: " " }, { input: "c", traget: "x" }, 5];
  const base = folder({
    "d.json": `${lines(...rows)}\n{"input": }\n${lines({ input: [{ role: "usr", content: "" }] })}`,
  });
  const spool = join(base, "spool");
  const { message } = await selectSamples(jsonDataset("d.json"), { base, spool, limit: 1 }).catch((error) => error);
  const starts = [
    'd.json:2  id: "1" is also the id of d.json:1.',
    "d.json:3  input: It is blank.",
    'd.json:4  Unknown field "traget". Rename it "target"',
    "d.json:5  A record must be an object",
    "d.json:6:11  Invalid JSON",
    'd.json:7  input[0].role: Found "usr". Did you mean "user"?',
  ];
  expect(message.replaceAll(`${base}/`, "").split("\n")).toEqual(starts.map((text) => expect.stringContaining(text)));
  expect(existsSync(spool)).toBe(false);
});

test.each([
  [() => select([{ input: "a", taget: "b" }]), 'dataset[0]  Unknown field "taget". Did you mean "target"?'],
  [() => select([{ input: "a", id: 2 }, { input: "b" }]), "dataset[1]  id: 2 is also the id of dataset[0]"],
  [() => select([{ input: "a", id: "../b" }]), "An id must be"],
  [() => select([{ input: "a", id: 1.5 }]), "whole number"],
  [() => select([{ input: "a", metadata: { b: new Set() } }]), "metadata: Expected a mapping of JSON"],
  [() => select([{ input: "a", choices: ["a", "", "c"] }]), "choices[1]: A blank choice"],
  [() => select([{ input: "a", files: { "a.py": "mian.py" } }]), 'files["a.py"]: There is no file "mian.py"'],
  [() => select([{ input: "a", setup: "setup.sh" }]), 'setup: There is no file "setup.sh"'],
  [() => select([{ input: picture("cat.png") }]), 'The image "cat.png" is not a file'],
  [() => select([{ input: [{ role: "user", content: [{ type: "image_url" }] }] }]), "Expected a part such as"],
  [() => select(Array(50).fill({})), /dataset\[9\].*\nThe check stopped after 10 problems\.$/],
  [() => select("d.json"), '"dataset" must be a list'],
  [() => select([]), "has no samples"],
  [() => select(jsonDataset("none.json")), "none.json  There is no such file"],
  [() => idsOf(some(3), { limit: 0 }), "limit: Give a count of 1 or more"],
  [() => idsOf(some(3), { limit: [3, 5] }), "Nothing is selected from 3 samples"],
  [() => idsOf(some(3), { sampleId: [1, "9*"] }), 'No sample has the id "9*"'],
  [() => json('[\n{"input":"a"},\n{"input":"b"}\n{}]'), 'd.json:4  Invalid JSON: expected "," or "]"'],
  [
    () => json('[{},\n{"input":"b'),
    /d.json:1 {2}Missing field "input".*\n.*d.json:2 {2}Invalid JSON: the JSON is cut off/,
  ],
  [() => json(lines({ input: "a", setup: "ls" })), 'The field "setup" can run code'],
  [() => json(lines({ input: picture(join(folder({ "a.png": "" }), "a.png")) })), "outside the dataset's folder"],
  [() => json("{}", { fields: ({ a }) => a.b }), 'd.json:1  The "fields" function threw'],
  [() => json('{"q":null}', { fields: { input: "q" } }), "d.json:1  input: It is blank"],
  [() => json("{}", { fields: async () => ({}) }), "must not be async"],
  [async () => jsonDataset("a", { fields: { taget: "a" } }), 'Did you mean "target"?'],
  [async () => jsonDataset("a", { delimiter: "," }), 'Unknown field "delimiter"'],
  [() => csv("input,answer\na,b", { fields: { target: "anwser" } }), /d.csv:2 {2}Missing field "anwser".*"answer"\?/],
  [() => csv("input,topic\na,b", { fields: { metadata: ["topci"] }, limit: 1 }), 'No record has the field "topci"'],
  [() => csv("input,target\na\nb,c,d"), /d.csv:2 {2}This row ends before.*\n.*d.csv:3 {2}Column 3 has a value/],
  [() => csv("input,choices\na,\"['b', 'c']\""), "d.csv:2  choices: Invalid JSON"],
])("bad input %# is refused by name", async (act, message) => {
  const error = await act().catch((thrown) => thrown);
  expect(error.name).toBe("InputError");
  expect(error.message).toMatch(message);
});

test.each([
  [{ limit: 2 }, [1, 2]],
  [{ limit: [10, 20] }, [11, 12, "a/b", "x[1]"]],
  [{ sampleId: ["12", 3] }, [3, 12]],
  [{ sampleId: "1?" }, [10, 11, 12]],
  [{ sampleId: ["[!1-7]", "a*", "x[1]"] }, [8, 9, "a/b", "x[1]"]],
  [{ sampleId: "1*", limit: 2 }, [1, 10]],
])("%j selects %j", async (options, ids) => {
  expect(await idsOf([...some(12), { id: "a/b", input: "q" }, { id: "x[1]", input: "q" }], options)).toEqual(ids);
});

test("a shuffle is fixed by its seed, and ids are given before it", async () => {
  // By `printf "1 $id" | sha256sum`, sorted.
  const samples = [1, 3, 5, 4, 2].map((id) => ({ id, input: `q${id}` }));
  expect(await select(some(5), {}, { shuffle: true })).toMatchObject({ samples, shuffled: true });
  expect(await json(lines(...some(5)), { shuffle: 1, limit: 3 })).toMatchObject({
    samples: samples.slice(0, 3),
    shuffled: true,
  });
  expect(await idsOf(some(5), { shuffle: 0 })).not.toEqual([1, 2, 3, 4, 5]);
});

test("raising the limit or adding rows keeps the order of the rest", async () => {
  const count = fc.integer({ min: 1, max: 40 });
  const property = fc.asyncProperty(count, count, fc.nat(), async (size, limit, shuffle) => {
    const more = await idsOf(some(size + 9), { shuffle });
    expect(await idsOf(some(size), { shuffle, limit })).toEqual(more.filter((id) => id <= size).slice(0, limit));
  });
  await fc.assert(property, runs(0.25));
});

test("paths start beside the dataset, and the digest follows their content but not their place", async () => {
  const record = { input: picture("a.png"), files: { src: "repo", note: "text" }, setup: "go.sh" };
  const files = { "data/d.json": lines(record), "data/a.png": "png", "data/repo/x/y": "1", "go.sh": "true" };
  const dataset = jsonDataset("data/d.json", { fields: { files: "files", setup: "setup" } });
  const { samples, digests } = await select(dataset, files);
  const input = picture("data:image/png;base64,cG5n");
  expect(samples).toEqual([{ id: 1, input, files: { src: "data/repo", note: "text" }, setup: "go.sh" }]);
  expect(digests).toEqual([expect.stringMatching(/^[\da-f]{32}$/)]);
  expect((await select(dataset, files)).digests).toEqual(digests);
  for (const name of ["data/a.png", "data/repo/x/y", "data/repo/new", "go.sh"]) {
    expect((await select(dataset, { ...files, [name]: "changed" })).digests, name).not.toEqual(digests);
  }
});

test("an interrupted selection stops", async () => {
  await expect(idsOf(some(2), { signal: AbortSignal.abort(new Error("stop")) })).rejects.toThrow("stop");
});
