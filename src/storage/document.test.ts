import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { folder } from "../../test/support/folders.js";
import { checkDocument, checkValue, readDocument } from "./document.js";

const read = (name, content) => readDocument(join(folder({ [name]: content }), name));

const task = z.strictObject({
  name: z.string(),
  effort: z.enum(["low", "high"]).optional(),
  config: z.strictObject({ temperature: z.number().min(0).optional() }).optional(),
});
const sweep = z.strictObject({ tasks: z.array(z.union([z.string(), task])) });

test.each(["\n", "\r\n", "\r"])("a misspelt field is placed and corrected, with line ending %j", async (ending) => {
  const document = await read("sweep.yaml", ["tasks:", "- name: a", "  config:", "    temprature: 1"].join(ending));
  expect(() => checkDocument(document, sweep)).toThrow(
    'sweep.yaml:4:5  Unknown field "temprature" in tasks[0].config. Did you mean "temperature"?',
  );
});

test("JSON is placed too, even when indented with tabs", async () => {
  const document = await read("a.json", '{\n\t"tasks": [\n\t\t{"name": 3}\n\t]\n}');
  expect(() => checkDocument(document, sweep)).toThrow("a.json:3:4  tasks[0].name: Expected text, but found 3.");
});

test.each([
  [{}, 'job  Missing field "tasks". Add it.'],
  [{ taks: [] }, 'job  Unknown field "taks". Did you mean "tasks"?'],
  [{ tasks: [1] }, "job  tasks[0]: Expected text or a mapping, but found 1."],
  [{ tasks: [{ name: "a", effort: "hihg" }] }, 'job  tasks[0].effort: Found "hihg". Did you mean "high"?'],
  [{ tasks: [{ name: "a", config: { temperature: -1 } }] }, "job  tasks[0].config.temperature: Too small"],
  [null, "job  Expected a mapping, but found nothing."],
])("a value written in code is explained under its label: %j", (value, message) => {
  expect(() => checkValue("job", value, sweep)).toThrow(message);
});

test("anchors and merge keys work, and a scalar's spelling is kept", async () => {
  const document = await read("a.yml", "base: &b {x: 007}\nnext: {<<: *b, y: 2}\n");
  expect(document.value).toEqual({ base: { x: 7 }, next: { x: 7, y: 2 } });
  expect(document.spelling(["base", "x"])).toBe("007");
});

test.each([
  ["a.yaml", "a: 1\na: 2\n", "a.yaml:2:1  This field is given twice"],
  ["a.yaml", "a:\n\tb: 1\n", "a.yaml:2:1  YAML cannot be indented with tabs"],
  ["a.yaml", "- a: 1\n\tb: 1\n", "YAML cannot be indented with tabs"],
  ["a.yaml", "a: 1\n---\nb: 2\n", "a.yaml:2:1  A second document"],
  ["a.yaml", "a: !include b.yaml\n", "a.yaml:1:4  Unresolved tag: !include"],
  ["a.yaml", "a: *.eval\n", "a.yaml:1:4  The alias *.eval has no anchor"],
  ["a.yaml", "a: &x [*x]\n", "a.yaml:1:8  The alias *x is inside its own anchor"],
  ["a.yaml", "```yaml\na: 1\n```\n", "a.yaml:1:1  Remove the Markdown fence"],
  ["a.yaml", "a:\u00a01\nb: 2\n", "a.yaml:1:1  A no-break space follows the colon"],
  ["a.json", "[NaN, x]", 'a.json:1:7  Invalid JSON: unexpected "x"'],
  ["a.json", '{"a": 1,\n "a": 2}', "a.json:2:2  This field is given twice"],
  ["a.json", "[1,\n 2,\n]", "a.json:3:1  Invalid JSON: remove the comma before ]"],
  ["a.json", '{"a":\n  True}', 'a.json:2:3  Invalid JSON: unexpected "T"'],
  ["a.json", '{"a": [1', "a.json:1:9  Invalid JSON: it ends too early"],
])("%s holding %j is refused at its place", async (name, content, message) => {
  await expect(read(name, content)).rejects.toThrow(message);
});

test("an alias bomb is refused, while an anchor may be used many times", async () => {
  const levels = Array.from({ length: 9 }, (_, n) => `k${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
  await expect(read("a.yaml", ["k0: &a0 [x]", ...levels].join("\n"))).rejects.toThrow(/Aliases expand more than/);
  expect((await read("a.yaml", `a: &a {x: 1}\nb: [${Array(500).fill("*a")}]`)).value.b).toHaveLength(500);
});
