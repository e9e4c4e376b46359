import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/core/errors.js";
import { fill } from "../../src/eval/solvers/template.js";
import { templateFiller, withTemplatesEscaped } from "../../src/flow/resolve/templates.js";
import { compileTemplate } from "../../src/scan/template.js";
import { ENGINE_ERROR, edited, INHERITED, isPolluted, oneOf, runs, soup, unless } from "../support/fuzz.js";

const variables = { text: "a b", list: [1, "x", null], empty: [], map: { k: { n: 2 } }, number: 3 };
const render = (source) => compileTemplate(source, "judge")(variables);
const filled = (forms, ...parts) =>
  fc.tuple(oneOf(...forms), ...parts).map(([form, ...values]) => form.replace(/§/g, () => values.shift()));

const FILTERS = "length first last join upper trim tojson list sort int items default replace indent map unique".split(
  " ",
);
const { template: templates } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    oneOf(...Object.keys(variables), "missing", "none", "true", "0", "-1", "1.5", "'s'", "range", "namespace()"),
    filled(
      [
        "(§ + §)",
        "(§ ~ §)",
        "(§ * §)",
        "(§ / §)",
        "(§ in §)",
        "(§ == §)",
        "(§ if §)",
        "§[§]",
        "§[§:]",
        "[§, §]",
        "{'k': §}",
        "range(§)",
        "§(§)",
      ],
      tie("value"),
      tie("value"),
    ),
    filled(
      ["(§ | §)", "(§ | §(§))", "§.§", "§.§(§)"],
      tie("value"),
      oneOf(...FILTERS, "k", "split", "get", "strip", ...INHERITED),
      tie("value"),
    ),
  ),
  template: fc.oneof(
    { maxDepth: 2 },
    filled(["{{ § }}", "a{{- § -}} b", "{% set text = § %}{{ text }}"], tie("value")),
    filled(
      ["{% if § %}§{% endif %}", "{% for x in § %}§{% endfor %}", "{% macro m(a=§) %}§{% endmacro %}{{ m() }}"],
      tie("value"),
      tie("template"),
    ),
  ),
}));

test("any template gives text, or an InputError in a user's terms", () => {
  const pieces = ["{{", "}}", "{%", "%}", "{#", "'", "(", "|", "{% raw %}", "{% else %}", "{% break %}", "\\"];
  const property = fc.property(fc.oneof(templates, edited(templates, pieces)), (source) => {
    try {
      expect(render(source)).not.toMatch(/\[object |undefined|=>|native code|NaN|Infinity/);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(ENGINE_ERROR);
    }
    expect(isPolluted()).toBe(false);
  });
  fc.assert(property, runs(3));
});

test("a raw block, and text with no tag, come out as they went in", () => {
  const pieces = [
    "{{ x }}",
    "{% if",
    "%}",
    "{#",
    "{",
    "}",
    '"',
    "'",
    "\\",
    "\\n",
    "\n",
    "\t",
    "\f",
    "\x1b",
    "\0",
    " ",
    "$&",
    "😀",
  ];
  fc.assert(
    fc.property(soup(pieces), (text) => {
      expect(render(`<{% raw %}${text}{% endraw %}>`)).toBe(`<${text}>`);
      expect(render(text.replaceAll("{", ""))).toBe(text.replaceAll("{", ""));
    }),
  );
});

test("a solver's template takes its values as they are, and keeps JSON and unknown names", () => {
  const value = soup(["{a}", "{{", "}", "$&", "x"], 3);
  const kept = oneOf(" ", "{other}", '{"k": {"n": 1}}', "$1", ...INHERITED.map((name) => `{${name}}{b.${name}}`));
  fc.assert(
    fc.property(value, fc.array(fc.oneof(kept, oneOf("{a}", "{b[k]}", "{{x}}"))), (a, pieces) => {
      const expected = pieces.map((piece) => ({ "{a}": a, "{b[k]}": a, "{{x}}": "{x}" })[piece] ?? piece);
      expect(fill(pieces.join(""), { a, b: { k: a } })).toBe(expected.join(""));
    }),
  );
});

test("a spec whose templates are filled reads the same when it is stored and loaded again", () => {
  const text = soup(
    ["{log_dir}", "{env[A]}", "{DATETIME}", "{constructor}", "{env[__proto__]}", "{", "}", "$", "x"],
    5,
  );
  fc.assert(
    fc.property(text, text, (log_dir, A) => {
      unless(InputError, () => templateFiller({ log_dir, env: { A } }, "now")(log_dir));
      const stored = withTemplatesEscaped({ log_dir, env: { A } });
      expect([stored.log_dir, stored.env.A].map(templateFiller(stored, "later"))).toEqual([log_dir, A]);
    }),
  );
});
