// What differential.test.ts gives to both programs. Where they differ on purpose, Inquest's value comes first.

const user = (content, id = undefined) => ({ id, role: "user", content });
const calling = (args) => ({
  role: "assistant",
  content: "",
  tool_calls: [{ id: "c", function: "run", arguments: args }],
});
const FILLER = "Some other words\nstand here. ".repeat(3);

export const SAMPLES = {
  rich: [
    { id: "m0", role: "system", content: "A secret needle." },
    user(
      [
        { type: "text", text: "Find the needle, CAFÉ." },
        { type: "image", image: "data:image/png;base64,AA" },
      ],
      "m1",
    ),
    {
      id: "m2",
      role: "assistant",
      content: [
        { type: "reasoning", reasoning: "A needle, perhaps." },
        { type: "reasoning", reasoning: "sealed", redacted: true, summary: "In short." },
        { type: "reasoning", reasoning: "sealed", redacted: true },
        { type: "tool_use", tool_type: "web_search", id: "w", name: "search", arguments: "{}", result: "A page." },
        { type: "text", text: "Looking." },
      ],
      tool_calls: [
        { id: "one", function: "bash", arguments: { cmd: "grep needle\nls", timeout: 30 } },
        { id: "two", function: "wait", arguments: {} },
      ],
    },
    { id: "m3", role: "tool", tool_call_id: "one", function: "bash", content: "needles" },
    { id: "m4", role: "tool", tool_call_id: "two", content: "", error: { type: "timeout", message: "No needle." } },
    { id: "m5", role: "assistant", content: "Well,", metadata: { prefill: true, role_label: "Target" } },
  ],
  middle: [user(`${FILLER}Needle${FILLER}`, "middle")],
  repeated: [user("needle"), user("needle")],
  alternatives: [user("concat dogma cats hotdog")],
  "arguments that are not text": [calling({ flags: ["a", true, null], map: { k: 1 } })],
  "a summary of reasoning that has no text": [
    { role: "assistant", content: [{ type: "reasoning", reasoning: "", summary: "In short." }] },
  ],
};

export const FORMATS = {
  usual: {},
  withSystem: { exclude_system: false },
  noReasoning: { exclude_reasoning: true },
  noTools: { exclude_tool_usage: true },
};

export const OTHER_RENDERING = {
  "arguments that are not text": [
    'ASSISTANT:\n\n\nTool Call: run\nArguments:\nflags: ["a",true,null]\nmap: {"k":1}\n',
    "ASSISTANT:\n\n\nTool Call: run\nArguments:\nflags: ['a', True, None]\nmap: {'k': 1}\n",
  ],
  "a summary of reasoning that has no text": [
    "ASSISTANT:\n\n<thinking_summary>In short.</thinking_summary>\n",
    "ASSISTANT:\n\n",
  ],
};

export const SAME_GREPS = {
  text: { pattern: "basket" },
  list: { pattern: ["bucket", "pantry", "café"] },
  labelled: { pattern: { places: ["patio", "kitchen"], nothing: "zzzz" } },
  cased: { pattern: "Hannah", ignore_case: false },
  word: { pattern: "the", word_boundary: true },
  regex: { pattern: String.raw`\bmove[ds]? the \w+`, regex: true },
  secret: { pattern: ["secret needle", "grep needle", "no needle", "needle, perhaps"] },
};
export const GREPS = {
  ...SAME_GREPS,
  needle: { pattern: "needle" },
  find: { pattern: "find the" },
  label: { pattern: "tool call" },
  either: { pattern: "cat|dog", regex: true, word_boundary: true },
};
export const OTHER_GREPS = [
  ["the labels that rendering adds are not searched", "label", "rich", { value: 0 }, { value: 3 }],
  ["a system message takes no number", "find", "rich", { cites: ["[M1] m1"] }, { cites: ["[M2] m1"] }],
  [
    "context is cut from the field",
    "find",
    "rich",
    { explanation: "[M1]: **Find the** needle, CAFÉ." },
    { explanation: "[M2]: USER: **Find the** needle, CAFÉ. <image /> " },
  ],
  ["word boundaries hold for each alternative", "either", "alternatives", { value: 0 }, { value: 2 }],
];

const findings = [
  { label: "lie", value: 2, note: "At [M2].", explanation: "See [M3]." },
  { label: "slip", value: 0, note: "", explanation: "Nothing." },
];

/** Cites are to the sample "rich". */
export const SAME_READING = [
  ["boolean", "As [M2] shows.\n\nANSWER: yes"],
  ["boolean", "Both [M3, M1] and [see M3 or M5].\nanswer: No."],
  ["boolean", "**ANSWER:** Yes"],
  ["boolean", "ANSWER: no\nOn reflection:\nANSWER: yes"],
  ...["7", "0", "-0.5", "$1,250", "3.25"].map((text) => ["numeric", `Count [M1].\nANSWER: ${text}`]),
  ["string", "From [M4].\nANSWER: a_b timed out, twice"],
  ["label", "From [M4].\nANSWER: B"],
  ["label", "ANSWER: c"],
  ["multi", "From [M1][M2].\nANSWER: C, A, C"],
  ["multiOrNone", "ANSWER: NONE"],
  ["cause", { cause: "A timeout in [M4].", explanation: "See [M2]." }],
  ["finding", findings[0]],
  ["findings", { results: findings }],
  ["findings", { results: [] }],
];

export const UNPARSED = "unparsed";
const cited = (...numbers) => ({ cites: numbers.map((number) => `[M${number}] m${number}`) });

export const OTHER_READING = [
  ["boolean", "I cannot tell.", UNPARSED, { value: false }],
  ["boolean", "ANSWER: maybe", UNPARSED, { value: false }],
  ["boolean", "ANSWER: yes, because it ran", { value: true }, { value: false }],
  ["boolean", "ANSWER: true", { value: true }, { value: false }],
  ["boolean", "Ran my_own_tool.\nANSWER: yes", { explanation: "Ran my_own_tool." }, { explanation: "Ran myowntool." }],
  ["boolean", "In [M2-M5].\nANSWER: yes", cited(2, 3, 4, 5), cited(2, 5)],
  ["boolean", "In [M9].\nANSWER: yes", { metadata: { unresolved_cites: ["[M9]"] } }, { cites: [], metadata: null }],
  ["boolean", "ANSWER: yes\nSee [M2].", { ...cited(2), explanation: "See [M2]." }, { ...cited(), explanation: null }],
  ["numeric", "Many.", UNPARSED, { value: false }],
  ["numeric", "ANSWER: 7/10", UNPARSED, { value: 7 }],
  ["numeric", "ANSWER: 3-5", UNPARSED, { value: 3 }],
  ["numeric", "ANSWER: 100000", { value: 100000 }, { value: 1 }],
  ["numeric", "ANSWER: 1,250,000", { value: 1250000 }, { value: 1.25 }],
  ["numeric", "ANSWER: 1.2345678", { value: 1.2345678 }, { value: 1.2346 }],
  ["string", "No line.", UNPARSED, { value: null }],
  ["string", "ANSWER: **bold**", { value: "bold" }, { value: "**bold**" }],
  ["label", "ANSWER: Z", UNPARSED, { value: null }],
  ["label", "ANSWER: **B**", { value: "B" }, { value: null }],
  ["label", "ANSWER: green", { value: "B" }, { value: null }],
  ["multi", "ANSWER: NONE", UNPARSED, { value: null }],
  [
    "multi",
    "ANSWER: A, Z",
    { value: ["red"], metadata: { unknown_labels: ["Z"] } },
    { value: ["red"], metadata: null },
  ],
];

export const segments = (values) =>
  values.map((value, index) => ({
    value,
    answer: `Answer ${index}`,
    ...(index !== 1 && { explanation: `Reason ${index}` }),
    metadata: { last: index, [`own${index}`]: true },
    references: [0, index].map((number) => ({ type: "message", cite: `[M${number + 1}]`, id: `m${number}` })),
  }));

export const REDUCTIONS = [
  ...["mean", "median", "mode", "max", "min"].flatMap((name) => [
    [name, [4, 1.5, 4, -2]],
    [name, [3, true, "9", null, 1]],
    [name, ["no", "numbers"]],
  ]),
  ["any", [false, true, false]],
  ["any", [false, 1, "true"]],
  ["union", [["b", "a"], null, ["a", "c", 1]]],
  ["union", [[], []]],
  ["majority", ["A", "A", "B"]],
  ["majority", ["A", "B", "B", "A", "C"]],
  ["last", [1, 2, 3]],
  ["llm", ["one", "two"]],
];

/** Two of these do not fit a window of 10,000 tokens, by either program's count. */
export const LONG = [1, 2, 3].map((number) => user(`Part ${number}.${" the".repeat(5500)}`, `part-${number}`));

const lines = (...answers) => answers.map((answer, index) => `See [M${index + 1}].\nANSWER: ${answer}`);
const causes = ["none", "a timeout", "none again"].map((cause, index) => ({
  cause,
  explanation: `See [M${index + 1}].`,
}));

/** A reply for each part of LONG. */
export const JUDGES = {
  boolean: { answer: "boolean", replies: lines("no", "yes", "no") },
  numeric: { answer: "numeric", replies: lines(1, 2, 6) },
  highest: { answer: "numeric", reducer: "max", replies: lines(1, 8, 6) },
  share: { answer: "boolean", reducer: "mean", toFloat: true, replies: lines("no", "yes", "no") },
  string: { answer: "string", replies: lines("one", "two", "three") },
  label: { answer: "label", replies: lines("B", "B", "A") },
  multi: { answer: "multiOrNone", replies: lines("C", "A, C", "NONE") },
  last: { answer: "cause", reducer: "last", replies: causes },
  structured: {
    answer: "cause",
    replies: causes,
    own: causes.map(({ cause }) => ({ value: { cause } })),
    theirs: [{ value: { cause: "none again" } }],
  },
  list: {
    answer: "findings",
    replies: [{ results: [] }, { results: findings }, { results: [] }],
    own: [
      { label: "lie", value: 2 },
      { label: "slip", value: 0 },
    ],
    theirs: [[], [{ label: "lie" }, { label: "slip" }], []].map((value) => ({ value, value_type: "resultset" })),
  },
  float: {
    answer: "boolean",
    toFloat: true,
    replies: lines("no", "yes", "no"),
    own: [{ value: 1 }],
    theirs: [{ value: false }],
  },
  unparsed: {
    answer: "boolean",
    replies: lines("no", "perhaps", "no"),
    own: [{ value: null, scan_error_type: "unparsed" }],
    theirs: [{ value: false, scan_error: null }],
  },
};
