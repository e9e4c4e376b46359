import { expect, test } from "vitest";
import { InputError } from "../../src/core/errors.js";
import { compileTemplate } from "../../src/scan/template.js";
import { python } from "../support/python.js";

const variables = {
  messages: "[M1] {{ question }}\r\n",
  question: "Why?",
  score: null,
  success: false,
  empty: [],
  metadata: { level: 2, ratio: 0.25, tags: ["a", "it's", 'say "it\'s"\n', "\\"], nested: { ok: true, none: null } },
};

const ALIKE = [
  "{{ messages }}\n\n{{ question }}\n",
  "a\r\nb\n\n",
  "  {% if success %}\n yes\n  {% else %}\n no\n  {% endif %}\n{# note #}\nend",
  "a  {%- if true -%}  b  {%- endif %} {{- question -}} \n c",
  "{{ score }} {{ success }} {{ metadata }} {{ (1, 2) }} {{ 4 / 2 }}",
  "{{ 'is ' ~ score ~ success ~ metadata.tags }} {{ score | string }} {{ success | upper }}",
  "{% for key, value in metadata.items() %}{{ loop.index }}. {{ key }}: {{ value }}\n{% endfor %}",
  "{{ metadata.nested.values() | join(', ') }} {{ metadata.tags[:2] | join }} {{ metadata.tags | length }}",
  "{% for i in range(1, 6, 2) if i > 1 %}{{ i }}{% endfor %}{% for i in missing %}{% else %}none{% endfor %}",
  "{{ missing is defined }} {{ metadata.missing | default('-') }} {{ missing | d(1) }} {{ 'a' if missing }}",
  "{{ score is none }} {{ score in ['C', none] }} {{ '' == 0 }} {{ [1] == [1] }} {{ missing == none }}",
  "{{ metadata.get('missing') }} {{ metadata['level'] + 1 }} {{ 'level' in metadata }} {{ 'a' not in missing }}",
  '{% raw %}{"a": {{ b }}}\n{% if %}{% endraw %} x {%- raw -%} y {%- endraw -%} z',
  "{% macro row(a, b=none) %}{{ a }}|{{ b }}{% endmacro %}{{ row(1) }}{% set text %}{{ score }}{% endset %}{{ text }}",
  "{% set ns = namespace(n=0) %}{% for t in metadata.tags %}{% set ns.n = ns.n + 1 %}{% endfor %}{{ ns.n }}",
  "{% filter upper %}{{ score }}{% endfilter %}{{ empty | first | default('-') }}",
  "{{ missing }}",
  "{{ metadata.missing }}",
  "{{ missing.part is defined }}",
  "{{ missing ~ 'a' }}",
  "{{ empty | first }}",
  "{% if question %}",
];
const REFUSED_HERE = ["{{ missing | length }}", "{{ missing | join }}", "{{ metadata.ratio | round(1) }}"];

function render(template) {
  try {
    return compileTemplate(template, "judge")(variables);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return null;
  }
}

test("templates render, or fail, as they do in Scout", async () => {
  const theirs = await python("templates", { templates: [...ALIKE, ...REFUSED_HERE], variables });
  expect(ALIKE.map((template) => [template, render(template)])).toEqual(ALIKE.map((t, at) => [t, theirs[at]]));
  expect(theirs.slice(ALIKE.length)).toEqual(["0", "", "0.2"]);
  expect(REFUSED_HERE.map(render)).toEqual([null, null, null]);
});
