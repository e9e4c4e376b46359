import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../core/errors.js";
import { compileTemplate } from "./template.js";

const render = (source, variables = {}) => compileTemplate(source, "judge")(variables);

test.each(["{% if a %}open", "{{ a", "{{ a b }}", "{% nonsense %}", "{% endif %}", "{# note"])(
  "%s fails when it is compiled",
  (source) => {
    expect(() => compileTemplate(source, "judge")).toThrow(InputError);
    expect(() => compileTemplate(source, "judge")).toThrow(/^judge: the template is not valid Jinja/);
  },
);

test("a misspelt name or attribute is named, with the nearest one", () => {
  expect(() => render("{{ questoin }}", { question: "?" })).toThrow(
    '"questoin" is undefined. Did you mean "question"?',
  );
  expect(() => render("{{ metadata.scor }}", { metadata: { score: 1 } })).toThrow(
    'judge: the template cannot be filled in: "metadata.scor" is undefined. Did you mean "score"?',
  );
  expect(() => render("{{ list[3] }}", { list: [] })).toThrow('"list[3]" is undefined');
});

test.each([
  "{{ x ~ 'a' }}",
  "{{ x + 1 }}",
  "{{ -x }}",
  "{% if x > 1 %}{% endif %}",
  "{{ x | length }}",
  "{{ x | tojson }}",
  "{{ x.y }}",
  "{{ x() }}",
  "{{ [x] }}",
  "{{ 'abc'[:x] }}",
  "{{ none or x }}",
  "{% set y = x %}{{ y }}",
  "{% for i in [] %}{% else %}{{ x }}{% endfor %}",
  "{% macro show(a) %}{{ a }}{% endmacro %}{{ show(x) }}",
])("%s is an error when x is undefined", (source) => {
  expect(() => render(source)).toThrow('"x" is undefined');
  expect(() => render(source, { x: undefined })).toThrow(InputError);
});

test.each([
  ["{% if x %}a{% else %}b{% endif %}", "b"],
  ["{{ x is defined }} {{ not x }} {{ x == 1 }} {{ 1 in x }}", "False True False False"],
  ["{{ x | default('a') }}{{ x | default }}{{ x or 'b' }}{{ x if x }}", "ab"],
  ["{% for i in x %}a{% else %}b{% endfor %}", "b"],
])("%s only tests x, and so needs no value", (source, expected) => {
  expect(render(source)).toBe(expected);
});

test.each([
  ["{{ 'a' + range }}", "A function is printed"],
  ["{{ {} | get }}", "lacks an argument"],
  ["{{ 1 / 0 }}", "divides by zero"],
  ["{{ 1 % 0.0 }}", "divides by zero"],
])("%s is an error, and not JavaScript's text for it", (source, cause) => {
  expect(() => render(source)).toThrow(cause);
});

test("null, booleans, lists and records print as in Python", () => {
  expect(render("{{ a }} {{ b }} {{ c }}", { a: null, b: true, c: { k: [1.5, "it's", null] } })).toBe(
    `None True {'k': [1.5, "it's", None]}`,
  );
});

test("dates, maps and sets print their content", () => {
  const variables = { date: new Date(0), map: new Map([["k", 1n]]), set: new Set(["a"]) };
  expect(render("{{ date }} {{ map }} {{ set }}", variables)).toBe("1970-01-01T00:00:00.000Z {'k': 1} ['a']");
});

test("whitespace around tags and the final newline are kept", () => {
  expect(render("  {% if true %}\na\n  {% endif %}\n")).toBe("  \na\n  \n");
});

test("a value is never evaluated as a template", () => {
  const piece = fc.oneof(fc.string(), fc.constantFrom("{{ x }}", "{% if", "{#", "$&", "\r\n"));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      expect(render("<{{ text }}>", { text: pieces.join("") })).toBe(`<${pieces.join("")}>`);
    }),
  );
});

test("a template cannot reach JavaScript", () => {
  expect(() => render("{{ a.constructor }}", { a: { b: 1 } })).toThrow('"a.constructor" is undefined');
  expect(() => render("{{ constructor }}")).toThrow('"constructor" is undefined');
});

test("a variable that is never mentioned is never read", () => {
  const loop = {};
  loop.loop = loop;
  expect(render("{{ range }} {{ namespace }}", { loop, range: 1, namespace: 2 })).toBe("1 2");
});

test("one render leaves nothing behind for the next", () => {
  const fill = compileTemplate("{{ seen | default('no') }}{% set seen = 'yes' %}", "judge");
  expect([fill({}), fill({})]).toEqual(["no", "no"]);
});
