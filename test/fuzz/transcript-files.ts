import { logParts, sampleMember, zipBytes } from "../support/inspect-log.js";
import { jsonl } from "../support/sources.js";
import { event, modelCall, span, toolRun } from "../support/timeline-events.js";

const timestamp = "2026-01-01T00:00:00.000Z";
const text = (words, type = "text") => ({ type, text: words });

/** Each transcript says "MARK", its number and a letter, in several places. */
const exchange = (n) => [
  { id: `u${n}`, role: "user", content: `MARK${n}a` },
  {
    ...{ id: `a${n}`, role: "assistant", content: [{ type: "reasoning", reasoning: "hm" }, text(`MARK${n}b`)] },
    tool_calls: [{ id: "c", function: "look", arguments: { at: "x" } }],
  },
  { id: `t${n}`, role: "tool", tool_call_id: "c", content: "seen", error: { type: "unknown", message: "oh" } },
];

function events(n) {
  const [asked, reply] = exchange(n);
  const call = { id: "c", function: "look", arguments: {} };
  return span("agent", "solver", [
    modelCall([asked], reply),
    toolRun("c", [text("attachment://k")]),
    event("logger", { message: { level: "info", message: "noted" } }),
    event("approval", { call, decision: "approve" }),
    event("error", { error: { message: "oh" } }),
    event("compaction", { type: "summary" }),
  ]);
}

const log = logParts("log", {
  samples: [
    { id: 1, messages: exchange(1), events: events(1), attachments: { k: "seen" }, scores: { match: { value: "C" } } },
    { id: 2, messages: exchange(2).slice(0, 1), model_usage: { m: { total_tokens: 3 } }, error: { message: "oh" } },
  ],
});

const claude = (uuid, parentUuid, type, message) => ({
  uuid,
  parentUuid,
  isSidechain: false,
  sessionId: "s",
  type,
  timestamp,
  message: { role: type, ...message },
});
const codex = (type, payload) => ({ timestamp, type, payload });
const usage = { input_tokens: 3, output_tokens: 1 };
const openAi = (n) => [
  { role: "user", content: [text(`MARK${n}a`), { type: "image_url", image_url: { url: "data:," } }] },
  { role: "assistant", content: `MARK${n}b`, tool_calls: [{ id: "c", function: { name: "look", arguments: "{}" } }] },
  { role: "tool", tool_call_id: "c", content: "seen" },
];

/** A sound file of each format: its name, how many transcripts it has, its data, and how that is written. */
export const FILES = [
  ["inspect.json", 2, { ...log.header, samples: log.samples }, JSON.stringify],
  [
    "inspect.eval",
    2,
    {
      "header.json": log.header,
      "summaries.json": log.summaries,
      ...Object.fromEntries(log.samples.map(sampleMember)),
    },
    (members) =>
      zipBytes(
        Object.entries(members).flatMap(([name, data]) => (data === undefined ? [] : [[name, JSON.stringify(data)]])),
        { compress: false },
      ),
  ],
  [
    "claude-code.jsonl",
    2,
    [
      claude("1", null, "user", { content: "MARK1a" }),
      claude("2", "1", "assistant", {
        id: "r",
        model: "m",
        usage,
        content: [
          { type: "thinking", thinking: "hm" },
          text("MARK1b"),
          { type: "tool_use", id: "c", name: "Task", input: { prompt: "go" } },
        ],
      }),
      { ...claude("3", null, "user", { content: "go" }), isSidechain: true, agentId: "g" },
      {
        ...claude("4", "2", "user", { content: [{ type: "tool_result", tool_use_id: "c", content: [text("seen")] }] }),
        toolUseResult: { agentId: "g" },
      },
      claude("5", "4", "user", { content: "<command-name>/clear</command-name>" }),
      claude("6", "5", "user", { content: "MARK2a" }),
      claude("7", "6", "assistant", { id: "q", model: "m", usage, content: [text("MARK2b")] }),
    ],
    jsonl,
  ],
  [
    "codex.jsonl",
    1,
    [
      codex("session_meta", { id: "thread", cwd: "/repo", base_instructions: { text: "rules" } }),
      codex("turn_context", { model: "m" }),
      codex("response_item", { type: "message", role: "user", content: [text("MARK1a", "input_text")] }),
      codex("response_item", { type: "reasoning", summary: [text("hm", "summary_text")] }),
      codex("response_item", { type: "function_call", name: "look", arguments: "{}", call_id: "c" }),
      codex("response_item", { type: "function_call_output", call_id: "c", output: "seen" }),
      codex("event_msg", { type: "token_count", info: { total_token_usage: usage, last_token_usage: usage } }),
      codex("response_item", { type: "message", role: "assistant", content: [text("MARK1b", "output_text")] }),
    ],
    jsonl,
  ],
  [
    "atif.json",
    1,
    {
      ...{ schema_version: "ATIF-v1.7", session_id: "s", agent: { name: "bot", model_name: "m" } },
      steps: [
        { source: "user", message: [text("MARK1a")], timestamp },
        {
          ...{ source: "agent", message: "MARK1b", reasoning_content: "hm", metrics: { prompt_tokens: 3 } },
          tool_calls: [{ tool_call_id: "c", function_name: "look", arguments: {} }],
          observation: {
            results: [{ source_call_id: "c", content: "seen", subagent_trajectory_ref: [{ trajectory_id: "e" }] }],
          },
        },
      ],
      subagent_trajectories: [
        {
          schema_version: "ATIF-v1.7",
          trajectory_id: "e",
          agent: { name: "sub" },
          steps: [{ source: "agent", message: "inner" }],
        },
      ],
      final_metrics: { total_prompt_tokens: 3 },
    },
    JSON.stringify,
  ],
  [
    "chat.jsonl",
    3,
    [
      { id: "one", model: "m", metadata: { k: 1 }, messages: openAi(1) },
      { id: "two", messages: exchange(2) },
      openAi(3),
    ],
    jsonl,
  ],
  [
    "chat.json",
    2,
    [1, 2].map((n) => ({ id: n, system: "rules", date: timestamp, messages: openAi(n) })),
    JSON.stringify,
  ],
];
