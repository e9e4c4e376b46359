import fc from "fast-check";
import { expect, test } from "vitest";
import { JsonFields, parseJsonBytes } from "./json-fields.js";
import { JsonStream } from "./json-stream.js";

const unit = fc.constantFrom('"', "\\", "{", "}", "[", "]", ",", ":", "é", "🙂", "\n", "x".repeat(37), "\\".repeat(21));
const text = fc.string({ unit });
const { object } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, text, fc.jsonValue({ maxDepth: 1 }), fc.array(tie("value")), tie("object")),
  object: fc.dictionary(text, tie("value"), { maxKeys: 5 }),
}));
const written = (values) =>
  fc.tuple(values, fc.constantFrom(0, 2, "\t")).map(([value, indent]) => JSON.stringify(value, null, indent));

async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function streamedItems(bytes, size) {
  const stream = new JsonStream(inChunks(bytes, size));
  const items = [];
  for await (const item of stream.items()) items.push(item);
  await stream.finish();
  return items;
}

test("each field is what JSON.parse gives, in whatever order it is asked for", () => {
  fc.assert(
    fc.property(written(object), (json) => {
      const expected = JSON.parse(json);
      const fields = new JsonFields(Buffer.from(json));
      for (const name of Object.keys(expected).reverse()) expect(fields.get(name)).toEqual(expected[name]);
      expect(fields.get("absent")).toBeUndefined();
      expect(fields.names()).toEqual(Object.keys(expected));
    }),
  );
});

test("a value too long for one string is parsed piece by piece, to the same result", () => {
  fc.assert(
    fc.property(written(object), (json) => {
      expect(parseJsonBytes(Buffer.from(json), 8)).toEqual(JSON.parse(json));
    }),
  );
});

test("an object that is cut off anywhere is an error", () => {
  fc.assert(
    fc.property(written(object), fc.nat(), (json, cut) => {
      const bytes = Buffer.from(json);
      expect(() => new JsonFields(bytes.subarray(0, cut % bytes.length)).names()).toThrow(SyntaxError);
    }),
  );
});

test("fields that are not asked for are not parsed", () => {
  expect(new JsonFields(Buffer.from('{"a":[oops],"b":{"c":NaN},"d": cut')).object("b").get("c")).toBeNaN();
});

test("a stream gives each item and its offset, wherever the chunks break", async () => {
  await fc.assert(
    fc.asyncProperty(written(fc.array(fc.oneof(object, text, fc.integer()))), fc.nat(90), async (json, size) => {
      const source = Buffer.from(json);
      const items = await streamedItems(source, size + 1);
      expect(items.map(({ bytes }) => JSON.parse(bytes.toString()))).toEqual(JSON.parse(json));
      for (const { bytes, offset } of items) expect(source.indexOf(bytes, offset)).toBe(offset);
    }),
  );
});

test.each([
  ['[1,{"a":', "cut off at byte 8"],
  ["[1 2]", 'expected "," or "]" at byte 3'],
  ["[1,]", "expected a value at byte 3"],
  ["[1]x", "expected the end at byte 3"],
  ["{}", "expected an array at byte 0"],
])("a stream says what is wrong with %s", async (json, reason) => {
  await expect(streamedItems(Buffer.from(json), 2)).rejects.toThrow(reason);
});

test("a list found by the name that follows it is the one that a walk finds, wherever else that name stands", () => {
  const decoy = fc.constantFrom('],"output":', { a: [], output: 1 }, [{ b: [1], output: [] }], Number.NaN);
  const list = fc.oneof(fc.array(fc.oneof(decoy, object)), object);
  const fields = fc.shuffledSubarray(["id", "messages", "output", "more"], { minLength: 1 });
  const outcome = (read) => {
    try {
      return { value: read() };
    } catch (error) {
      return { error: error.message };
    }
  };
  fc.assert(
    fc.property(fields, fc.array(list, { minLength: 4 }), fc.option(fc.nat()), (names, values, lost) => {
      const json = JSON.stringify(Object.fromEntries(names.map((name, index) => [name, values[index]])));
      const at = lost === null ? json.length : 1 + (lost % (json.length - 1));
      const bytes = Buffer.from((json.slice(0, at) + json.slice(at + 1)).replaceAll("null", "NaN"));
      const [quick, plain] = [new JsonFields(bytes), new JsonFields(bytes)];
      expect(outcome(() => quick.listBefore("messages", "output"))).toEqual(outcome(() => plain.get("messages")));
      expect(outcome(() => quick.get("more"))).toEqual(outcome(() => plain.get("more")));
    }),
  );
});
