import fc from "fast-check";

/** Each row is a target and the replies to try it with. A sample's metadata holds each model's replies. */
const samplesOf = (rows, more = {}) =>
  numbered(
    rows.flatMap(([target, ...replies]) =>
      replies.map((reply) => ({ target, metadata: { model: [reply].flat() }, ...more })),
    ),
  );
const numbered = (samples) =>
  samples.map((sample, index) => ({ id: index + 1, input: `Q <<${index + 1}>>`, ...sample }));
const words = (text) => text.split("¦");
const mixtures = (pieces, opening = "", numRuns = 60) =>
  fc
    .sample(fc.array(fc.constantFrom(...words(pieces)), { minLength: 1, maxLength: 5 }), { seed: 4, numRuns })
    .map((parts) => opening + parts.join(""));
const GENERATE = [["generate", {}]];
const LOCATIONS = ["begin", "end", "any", "exact"];

const TEXTS = [
  [
    "Paris",
    ...words('Paris¦ paris.\n¦It is PARIS!¦"Paris", I think¦**Paris**¦Parisian¦Paris。¦“Paris”¦the Paris¦¦ \n¦Lyon'),
  ],
  ["Straße", ...words("STRASSE¦strasse.¦STRAẞE¦Strase")],
  ["ΟΔΟΣ", "οδος", "οδοσ"],
  ["İstanbul", "istanbul", "İSTANBUL", "ıstanbul"],
  ["café", "CAFÉ", "cafe\u0301", "a café 🙂"],
  [["New York", "NYC"], ...words("nyc¦new-york¦New  York¦York New¦the city of New York, New York")],
  ["A", ...words("A¦a.¦The¦A cat¦an A")],
  ["the quick brown fox", ...words("Quick, brown fox!¦a fox¦fox fox fox¦fox 1 2 3 4 5 6 7 8 9 10 11 12¦l’a fox")],
  ["5 km", ...words("5 km¦25 km¦2.5 km¦25 km or 5 km¦5 km.¦5.0 km")],
  ["route 6", ...words("route 66¦route 6.5¦Route 6, then")],
  [
    "42",
    ...words("42¦42.¦42.0¦142¦-42¦(42)¦(-42)¦$42.00¦\\$42¦**42**¦42%¦4.2e1¦4_2¦+42¦042¦42 or 43¦41, no: 42!¦x=42¦none"),
  ],
  ["42", ...words("４２¦٤٢¦४२¦四十二¦答案是 42。¦「42」¦42.00001¦42.001¦㊷¦4 2¦inf¦nan¦0x2a¦１，２")],
  ["1,000,000", ...words("1000000¦1,000,001¦1e6¦10⁶¦1'000'000¦1 000 000¦一百万¦100万¦€1,000,000.")],
  ["-0.5", ...words("-.5¦−0.5¦-½¦0.5¦- 0.5¦负零点五¦1-0.5¦[-0.50]")],
  ["2.5", "2½", "2,5", "２．５", "5/2"],
  ["4", "Ⅳ", "④", "2²", "⁴", "four"],
  ["305", "三百零五", "三〇五"],
  ["3.14159", "3.1416", "3.14", "3.141592653"],
  ["1.03125", "1.0312", "1.0313"],
  ["12345678901234567890", "12345678901234567890", "12345678901234567891"],
  ["12", ...mixtures("12¦12¦1¦2¦.¦,¦ ¦ ¦-¦$¦(¦)¦0¦e¦the¦\n¦²¦%¦_¦２")],
];

const ANSWERS = [
  [
    "B",
    ...words(
      "ANSWER: B¦answer:b¦ANSWER: B.¦ANSWER: B) two¦ANSWER: Because¦ANSWER: Bé¦ANSWER: **B**¦**ANSWER:** B¦ANSWER: (B)",
    ),
  ],
  [
    "B",
    ...words(
      "ANSWER: $B$¦ANSWER:\nB¦ANSWER: B  ¦ANSWER: B\r\n¦ANSWER: A\nANSWER: B¦ANSWER: B\nANSWER: ¦ANSWER: B\nThanks¦B¦",
    ),
  ],
  [
    "B",
    ...words(
      "ANSWER: B or C¦ANSWER: B/C¦ANSWER: B/B¦ANSWER: &B¦ANSWER: B, C¦ANSWER: B, a guess¦So the answer: B, I think¦ANSWER: E¦ANSWER: N/A",
    ),
  ],
  [
    ["A", "C"],
    ...words(
      "ANSWER: A,C¦ANSWER: C, A¦ANSWER: AC¦ANSWER: A and C¦ANSWER: A & C¦ANSWER: A/C/E¦ANSWER: A¦ANSWER: (A), (C)",
    ),
  ],
  ["B", ...mixtures("B¦B¦A¦b¦ ¦ ¦,¦.¦/¦ or ¦ and ¦\n¦**¦(¦)¦\nANSWER: A¦é¦&¦$", "ANSWER: ", 100)],
];
const CHOICES = { choices: ["one", "two", "three", "four"] };

const GRADES = [
  ...words(
    "GRADE: C¦Fine.\nGRADE: I¦GRADE: P¦grade: c¦**GRADE:** C¦**GRADE**: **I**¦GRADE: [C]¦GRADE = C¦GRADE：C¦GRADE: _C_",
  ),
  ...words(
    "GRADE: Correct¦GRADE: incorrect.¦GRADE: Cannot say¦GRADE: CI¦GRADE: A¦GRADE:¦UPGRADE: C¦my_grade: C¦¦It is right.",
  ),
  ...words(
    "GRADE: C\nNo: GRADE: I¦GRADE: C\nGRADE: $LETTER¦GRADE: C\nGRADE - I¦GRADE: C\nGRADE (final): I¦GRADE: I\nGRADE - I",
  ),
  ...words("## Grade\nC¦## Grade\nI think so¦GRADE:\u200b C¦GRADE:\n\nI¦__GRADE__: C"),
];
const graded = (reply, index) => ({
  target: "Says Paris",
  metadata: {
    model: [index === 0 ? "" : "Paris"],
    grader: [reply],
    second: [GRADES[index % 3]],
    third: [GRADES.at(-index)],
  },
});

const submit = (answer, text = "") => ({ text, tool_calls: [{ function: "submit", arguments: { answer } }] });
const valued = (...rows) =>
  numbered(rows.map((values, index) => ({ metadata: { model: [""], values, group: index % 3 } })));
const REDUCERS = ["mean", "median", "mode", "max", "majority", "at_least_1", "at_least_3", "pass_at_1", "pass_at_2"];
const epochs = (samples, args = {}) => ({
  samples,
  solvers: GENERATE,
  scorers: [["given", args]],
  epochs: 4,
  reducers: REDUCERS,
});
const PLAIN_VALUES = valued(
  ...words("CCCC¦IIII¦CICI¦ICIC¦PPIC¦NINC¦CCCI").map((letters) => [...letters]),
  [true, false, true, 1],
  [0.25, 2, -1, 0.25],
  ["yes", "No", "0.5", "TRUE"],
  ["C", null, "C", "C"],
  [null, null, null, null],
);
const SPREADS = [
  ["accuracy", {}],
  ["std", {}],
  ["stderr", {}],
  ["stderr", { cluster: "group" }],
];

export const SUITES = {
  "text scorers": {
    samples: samplesOf(TEXTS),
    solvers: GENERATE,
    scorers: [
      ...LOCATIONS.flatMap((location) => [
        ["match", { location }],
        ["match", { location, numeric: true }],
      ]),
      ["match", { ignore_case: false }],
      ["includes", {}],
      ["includes", { ignore_case: false }],
      ["exact", {}],
      ["f1", {}],
      ["f1", { stop_words: ["Quick", "of"] }],
      ["pattern", { pattern: "(\\w+)\\W*$" }],
      ["pattern", { pattern: "\\b\\d{1,2}\\b", ignore_case: false }],
      ["pattern", { pattern: "(?s)\\A(?P<first>[^\\W_]+)(?:.*?(\\d+))?", match_all: true }],
    ],
  },
  "answer lines": {
    samples: samplesOf([...ANSWERS, ["New York", "ANSWER: new york\n", "ANSWER: New York."], ["été", "ANSWER: ÉTÉ!"]]),
    solvers: [["chain_of_thought", {}], ...GENERATE],
    scorers: ["letter", "word", "line"].map((pattern) => ["answer", { pattern }]),
  },
  "one choice": { samples: samplesOf(ANSWERS, CHOICES), solvers: [["multiple_choice", {}]], scorers: [["choice", {}]] },
  "several choices": {
    samples: samplesOf(ANSWERS, CHOICES),
    solvers: [["multiple_choice", { multiple_correct: true, cot: true }]],
    scorers: [["choice", {}]],
  },
  graders: {
    samples: numbered(GRADES.map(graded)),
    solvers: GENERATE,
    scorers: [
      ["model_graded_qa", {}],
      ["model_graded_fact", { partial_credit: true, include_history: true }],
      ["model_graded_qa", { grade_pattern: "GRADE: ([CI])\\b" }],
      ["model_graded_qa", { model: ["grader", "second", "third"], partial_credit: true }],
    ],
  },
  "own templates": {
    samples: samplesOf([["A", ["ANSWER: B", "ANSWER: A"]]], CHOICES).map((sample) => ({
      ...sample,
      metadata: { ...sample.metadata, topic: "sums", level: { n: 2 }, price: 1.5 },
    })),
    solvers: [
      [
        "system_message",
        { template: "On {topic}, {level[n]}, {price:.2f}, {unknown}, {{x}}, {my_name}", my_name: "Al" },
      ],
      ["system_message", { template: "Second" }],
      ["prompt_template", { template: "{topic}: {prompt}", topic: "own" }],
      ["multiple_choice", { template: "{question}\n{choices}\n{letters}" }],
      ["self_critique", { critique_template: "{question}", completion_template: "{completion}|{critique}|{topic}" }],
    ],
    scorers: [
      ["choice", {}],
      ["answer", { pattern: "letter" }],
    ],
    sameMessages: true,
  },
  agent: {
    samples: samplesOf([
      [
        "42",
        [submit("42")],
        [submit("42", "I have it.")],
        ["Hmm", submit("41"), submit("42")],
        [submit("1"), submit("2")],
      ],
    ]),
    solvers: [["react", { attempts: 2 }]],
    scorers: [["match", {}]],
  },
  "plain values": { ...epochs(PLAIN_VALUES), metrics: SPREADS },
  "no named reducer": { ...epochs(PLAIN_VALUES), reducers: undefined },
  "one sample": { ...epochs(valued([..."CICI"])), metrics: SPREADS },
  "map values": epochs(
    valued(
      [
        { a: "C", b: 1 },
        { a: "I", b: 3 },
        { a: "C", b: 0 },
        { a: "C", b: 0 },
      ],
      [
        { a: "P", b: null },
        { a: "I", b: null },
        { a: true, b: null },
        { a: "I", b: null },
      ],
      [null, null, null, null],
    ),
    { keys: true },
  ),
};

/** Inspect's metrics count a list as 0, so only the reductions of lists are to agree. */
export const LISTS = epochs(
  valued([
    ["C", 1],
    ["I", 2],
    ["C", 0],
    ["P", 2],
  ]),
);

const one = (scorer, target, reply, more = {}) => ({
  samples: samplesOf([[target, reply]], more),
  solvers: GENERATE,
  scorers: [scorer],
});
const judged = (args, model, grader) => ({
  samples: numbered([{ target: "Paris", metadata: { model: [model], grader: [grader] } }]),
  solvers: GENERATE,
  scorers: [["model_graded_qa", args]],
});

/** What differs on purpose: the suite, and its one reduced value in Inspect and here. */
export const DIFFERENCES = {
  "a target that is all punctuation does not match every reply": [one(["match", {}], "] )", "no idea"), 1, 0],
  "a second, empty ANSWER: is not itself the answer": [
    one(["answer", { pattern: "word" }], "answer", "ANSWER:\nANSWER:"),
    1,
    0,
  ],
  "choice reads the reply when multipleChoice did not run": [one(["choice", {}], "B", "ANSWER: B", CHOICES), 0, 1],
  "a grade that may be quoted from the submission is no grade": [
    judged({ grade_pattern: "SCORE (\\d)" }, "Lyon. SCORE 1", 'It says "SCORE 1". SCORE 0'),
    1,
    null,
  ],
  "text that stands for no number is not 0": [{ ...epochs(valued(["C", "?", "C", "?"])), reducers: ["mean"] }, 0.5, 1],
  "an unscored epoch does not fail at_least": [
    { ...epochs(valued(["C", "I", "I", null])), reducers: ["at_least_2"] },
    0,
    null,
  ],
};
