import { InvalidArgumentError } from "commander";
import fc from "fast-check";
import { expect, test } from "vitest";
import { amount, pairs, wholeNumber } from "../../src/cli/flags.js";
import { PRICE_FLAG } from "../../src/cli/model-flags.js";
import { InputError } from "../../src/core/errors.js";
import { keysOf, parseAssignment, splitAssignments } from "../../src/flow/resolve/assignment.js";
import { withOverride } from "../../src/flow/resolve/overrides.js";
import { inCode, normalise } from "../../src/flow/spec/normalise.js";
import { parseFilter } from "../../src/sql/filter.js";
import { edited, INHERITED, isPolluted, ODD_VALUES, oneOf, pathsIn, runs, soup, unless } from "../support/fuzz.js";
import { deepFreeze } from "../support/timeline-events.js";

const json = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.stringify(value));
const numerals = soup([..."0123456789", "999999999", "e", "e9", ".", "-", "+", "x", "b", "$", " ", ","], 6);
const READERS = [
  ["-S", (text) => pairs(`a=${text}`).a],
  ["--set", (text) => parseAssignment("--set", `a=${text}`).value],
];

test.each(READERS)("%s reads JSON as itself", (_, read) => {
  fc.assert(fc.property(json, (text) => JSON.stringify(read(text)) === text));
});

test.each(READERS)("%s gives a value that can be stored, and never drops a digit of an id", (_, read) => {
  const property = fc.property(numerals, oneOf("%", "[%]", '{"id":%}'), (digits, form) => {
    const value = read(form.replace("%", () => digits));
    expect(JSON.stringify(value)).not.toContain("null");
    if (/^[1-9]\d*$/.test(digits)) expect(JSON.stringify(value)).toContain(digits);
  });
  fc.assert(property, runs(3));
});

test("a count or an amount is the decimal number that was typed, or is refused", () => {
  const property = fc.property(numerals, (text) => {
    const [count, sum] = [wholeNumber(0), amount].map((read) => unless(InvalidArgumentError, () => read(text)));
    if (count !== undefined) expect(BigInt(count)).toBe(BigInt(text));
    if (sum !== undefined) expect(sum).toBe(Number.parseFloat(text.replace("$", "")));
  });
  fc.assert(property, runs(3));
});

test("any name is only a key, of a pair or of a price", () => {
  const [, , prices] = PRICE_FLAG;
  fc.assert(
    fc.property(soup([...INHERITED, "/", ".", ":", "é"], 2).filter(Boolean), fc.nat(), (name, number) => {
      expect(Object.entries(pairs(`${name}={"polluted":${number}}`))).toEqual([[name, { polluted: number }]]);
      expect(Object.entries(prices(`${name}=${number},0.5`))).toEqual([[name, { input: number, output: 0.5 }]]);
      expect(isPolluted()).toBe(false);
    }),
  );
});

const keys = fc.array(
  fc.oneof(oneOf("a", "0", ...INHERITED), soup(["a", ".", "/", "-", " ", "é"], 4).filter(Boolean)),
  { minLength: 1, maxLength: 4 },
);
const nameOf = (path) => path.map((key) => (/^\w+$/.test(key) ? `.${key}` : `[${key}]`)).join("");

test("a path is split into the keys that it was made of", () => {
  fc.assert(fc.property(keys, (path) => void expect(keysOf(`top${nameOf(path)}`)).toEqual(["top", ...path])));
});

test("the assignments in a variable come apart where they were joined", () => {
  const value = fc.oneof(json, oneOf("two words", "a=b", "./x", '"a b=c"', "it's", "smile :]", '5"', "[draft"));
  const assignment = fc.tuple(oneOf("a", "a.b[0]", "m[x/y-1.5].c"), value).map((pair) => pair.join("="));
  fc.assert(
    fc.property(fc.array(assignment), oneOf(" ", "\n", " \t"), (list, gap) => {
      expect(splitAssignments(list.join(gap))).toEqual(list);
    }),
  );
});

const written = {
  ...{ log_dir: "logs", dependencies: ["a"], env: { A: "1" }, options: { limit: [0, 5], tags: ["x"], metadata: {} } },
  defaults: { config: { seed: 1 }, model_prefix: { m: { config: { seed: 2 } } } },
  tasks: [
    { name: "t", model: "m", epochs: 2, sandbox: "local", solver: ["s"], args: { a: 1 }, model_roles: { r: "m" } },
  ],
};
const spec = deepFreeze(normalise(inCode("spec", written), "."));

test("--set puts a value at its path, whatever the keys are called, and changes nothing else", () => {
  fc.assert(
    fc.property(keys, fc.integer(), (path, number) => {
      const { options, ...rest } = withOverride(spec, `options.metadata${nameOf(path)}=${number}`, ".");
      const nested = path.reduceRight((inner, key) => `{${JSON.stringify(key)}:${inner}}`, String(number));
      expect(JSON.stringify(options.metadata)).toBe(nested);
      expect(JSON.stringify({ ...spec, ...rest })).toBe(JSON.stringify(spec));
      expect(isPolluted()).toBe(false);
    }),
  );
});

test("any --set gives a valid spec or an InputError", () => {
  const last = oneOf("", "", "name", "config", "0", "9", "additional_dependencies", ...INHERITED);
  const valid = fc
    .tuple(
      oneOf(...pathsIn(written)),
      last,
      fc.oneof(
        oneOf(...ODD_VALUES).map((odd) => JSON.stringify(odd)),
        json,
      ),
    )
    .map(([path, key, value]) => `${[...path, key].filter(Boolean).join(".")}=${value}`);
  const property = fc.property(fc.oneof(valid, edited(valid, [..."[].={}\"' "])), (text) => {
    const result = unless(InputError, () => withOverride(spec, text, "."));
    if (result) normalise(inCode("result", JSON.parse(JSON.stringify(result))), ".");
    expect(isPolluted()).toBe(false);
  });
  fc.assert(property, runs(2));
});

test("a filter's fields are all found, and its texts and comments hide none", () => {
  const step = soup(["a", "B", "_", "é", " ", "'", '"', ".", "-"], 3).filter(Boolean);
  const spelt = (name) => (/^[\p{L}_]+$/u.test(name) ? name : `"${name.replaceAll('"', '""')}"`);
  const literal = soup(["x.y", "''", '"', " ", "--", "/*", "limit"], 4).map((text) => `'${text}'`);
  const comment = oneOf("", "", " -- it's x.y\n", ' /* 5" x.y */');
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.array(step, { minLength: 1, maxLength: 3 }), literal, comment), { maxLength: 3 }),
      (terms) => {
        const clause = terms.map(([path, text, note]) => `${path.map(spelt).join(".")} = ${text}${note}`).join(" OR ");
        const { sql, paths } = parseFilter(clause);
        const names = new Set(terms.map(([path]) => path.join(".").toLowerCase()));
        expect(new Set([...paths.keys()].filter((name) => name !== "or"))).toEqual(names);
        for (const [, text] of terms) expect(sql).toContain(` = ${text}`);
      },
    ),
  );
});
