import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  asksFor,
  deepFreeze,
  event,
  modelCall,
  said,
  span,
  step,
  toolRun,
} from "../../../test/support/timeline-events.js";
import { InputError } from "../../core/errors.js";
import { withMessageIds } from "../../core/ids.js";
import { messageText } from "../../core/message.js";
import { buildTimeline } from "../../transcripts/timeline/build.js";
import { conversationsOf } from "./conversations.js";

const S = said("system", "S");
const [U1, U2, U3] = ["U1", "U2", "U3"].map((text) => said("user", text));
const [A1, A2, A3] = ["A1", "A2", "A3"].map((text) => said("assistant", text));
const result = (text, tool_call_id) => said("tool", text, { tool_call_id });
const anonymous = (messages) => messages.map(({ id: _, ...message }) => message);
const compaction = (type, fields) => event("compaction", { type, ...fields });

const read = (content, options) =>
  conversationsOf(
    deepFreeze({ transcript_id: "t", metadata: {}, messages: [], events: [], timelines: [], ...content }),
    options,
  );
const texts = (content, options) => read(content, options).map(({ messages }) => messages.map(messageText).join(" "));
const ids = (messages) => messages.map(({ id }) => id);

describe("the source", () => {
  const agents = span("agent", "sub", modelCall([U2], A2), span("agent", "subsub", modelCall([U3], A3)));
  const events = [modelCall([U1], A1), ...agents, ...span("scorers", "scorers", modelCall([S], A1))];
  const timelines = [buildTimeline(events), { ...buildTimeline([modelCall([U3], A1)]), name: "target" }];

  test("agents are read parents first, each with its own events, and scorers not at all", () => {
    expect(texts({ events })).toEqual(["U1 A1", "U2 A2", "U3 A3"]);
    expect(read({ events })[1]).toMatchObject({ span: { id: "sub", name: "sub" }, events: [agents[1]] });
  });

  test("depth counts the levels that call a model, and only in a loaded timeline", () => {
    expect([0, 1, 2].map((depth) => read({ timelines }, { depth }).length)).toEqual([0, 1, 2]);
    expect(texts({ timelines: [buildTimeline(agents)] }, { depth: 1 })).toEqual(["U2 A2"]);
    expect(read({ events }, { depth: 0 })).toHaveLength(3);
  });

  test("events outside every agent go to the last top agent", () => {
    const [note, crash] = [event("info"), event("error")];
    const [one, two] = [span("agent", "one", modelCall([U1], A1)), span("agent", "two", modelCall([U2], A2))];
    const found = read({ events: [note, ...one, ...two, crash, ...span("scorers", "scorers", event("info"))] });
    expect(found.map(({ events }) => events)).toEqual([[one[1]], [note, two[1], crash]]);
  });

  test("a timeline is chosen by name", () => {
    expect(texts({ timelines }, { timeline: "target" })).toEqual(["U3 A1"]);
    expect(() => read({ timelines }, { timeline: "targe" })).toThrow('no timeline "targe". Did you mean "target"?');
    expect(() => read({ events }, { timeline: "Default" })).toThrow(InputError);
  });

  test.each([{ depth: -1 }, { depth: 1.5 }, { compaction: 0 }, { compaction: "first" }])("%o is refused", (options) => {
    expect(() => read({ events }, options)).toThrow(InputError);
  });

  test("events with no agent's call fall back to the messages", () => {
    const info = event("info");
    const graded = [info, ...step("scorer", "graded", modelCall([S], A1)), modelCall([S], A1, { origin: "scorer" })];
    expect(read({ messages: [U1], events: graded })).toEqual([{ messages: [U1], events: [info] }]);
    expect(read({ timelines: [buildTimeline([info])] })).toEqual([{ messages: [], events: [info] }]);
    expect(read({})).toEqual([]);
  });
});

describe("after the last call", () => {
  const ask = asksFor("ask", "a", "b");
  const call = modelCall([U1], ask);

  test("tool results come from the transcript, or else from their events", () => {
    const error = { type: "timeout", message: "slow" };
    const events = [call, toolRun("b", "from event"), toolRun("a", 7, { error, message_id: "m" })];
    expect(read({ events, messages: [U1, ask, result("Rb", "b")] })[0].messages.slice(2)).toEqual([
      { id: "m", role: "tool", content: "7", tool_call_id: "a", function: "look", error },
      result("Rb", "b"),
    ]);
  });

  test("a tool that calls a model gives its result, and one still running gives none", () => {
    const asks = span("tool", "t", toolRun("a", "Ra"), modelCall([U2], A2, { origin: "tool" }));
    expect(texts({ events: [call, ...asks, toolRun("b", "", { pending: true })] })).toEqual(["U1 ask Ra"]);
  });

  test("a call id that is used again gets its own result", () => {
    const events = [call, toolRun("a", "old"), modelCall([U1, ask, result("old", "a")], asksFor("again", "a"))];
    expect(texts({ events })).toEqual(["U1 ask old again"]);
    expect(texts({ events: [...events, toolRun("a", "new")] })).toEqual(["U1 ask old again new"]);
  });

  test("trailing messages go to the top agent that spoke last", () => {
    const events = [...span("agent", "one", modelCall([U1], A1)), ...span("agent", "two", modelCall([U1, A1, U2], A2))];
    expect(texts({ events, messages: [U1, A1, U2, A2, U3] })).toEqual(["U1 A1", "U1 A1 U2 A2 U3"]);
  });

  test.each([{ error: "outage" }, { pending: true }])("a call with %o hides nothing and adds no reply", (fields) => {
    const failed = (input) => modelCall(input, said("assistant", ""), fields);
    expect(texts({ events: [modelCall([U1], A1), failed([U1, A1, U2])] })).toEqual(["U1 A1 U2"]);
    expect(texts({ events: [modelCall([U1], A1), failed([])] })).toEqual(["U1 A1"]);
    expect(texts({ events: [failed([U1]), modelCall([U1], A1)] })).toEqual(["U1 A1"]);
  });
});

describe("compaction", () => {
  const ask = asksFor("ask", "a");
  const events = [
    modelCall([S, U1], ask),
    toolRun("a", "Ra"),
    compaction("summary"),
    modelCall([S, U1, U2], A2),
    compaction("trim"),
    modelCall([S, A2, U3], A3),
  ];

  test.each([
    ["all", "S U1 ask Ra U2 A2 U3 A3"],
    [9, "S U1 ask Ra U2 A2 U3 A3"],
    [2, "S U1 U2 A2 U3 A3"],
    ["last", "S A2 U3 A3"],
  ])("%s reads %s", (compaction, expected) => {
    expect(texts({ events }, { compaction })).toEqual([expected]);
  });

  test("a compaction that failed, or that no call follows, starts no region", () => {
    const failed = compaction("summary", { metadata: { error: "too long" } });
    const cut = [modelCall([U1], A1), failed, modelCall([U2], A2), compaction("summary")];
    expect(texts({ events: cut }, { compaction: "last" })).toEqual(["U1 A1 U2 A2"]);
  });
});

describe("separate conversations in one span", () => {
  test("those that take turns are each read whole", () => {
    const events = [modelCall([S, U1], A1), modelCall([S, U2], A2), modelCall([S, U1, A1, U3], A3)];
    expect(texts({ events })).toEqual(["S U1 A1 U3 A3 U2 A2"]);
  });

  test("prompts that differ only in an image are both read", () => {
    const shown = (image) => ({ role: "user", content: [{ type: "image", image }] });
    expect(read({ events: [modelCall([shown("a")], A1), modelCall([shown("b")], A2)] })[0].messages).toHaveLength(4);
  });

  test("a prompt that was rewritten in place is read in both forms, under different ids", () => {
    const rewritten = { ...U1, content: "again" };
    const [{ messages }] = read({
      events: [modelCall([U1], A1), modelCall([rewritten], A2)],
      messages: [rewritten, A2],
    });
    expect(messages.map(messageText)).toEqual(["U1", "A1", "again", "A2"]);
    expect(ids(messages).indexOf("U1")).toBe(2);
  });

  test("without ids, only the conversation that the transcript kept takes its ids", () => {
    const [first, second, reply] = anonymous([U1, U2, A1]);
    const messages = withMessageIds([second, reply]);
    const found = ids(read({ events: [modelCall([first], reply), modelCall([second], reply)], messages })[0].messages);
    expect(found.slice(2)).toEqual(ids(messages));
    expect(new Set(found).size).toBe(4);
  });
});

/** An agent's run in which the texts repeat. A turn that says so is preceded by a trim to the turn before it. */
function run(turns, send) {
  const messages = [S, U1];
  const events = [];
  let from = 1;
  let previous = 1;
  for (const [at, { text, usesTool, trims }] of turns.entries()) {
    if (trims) {
      from = previous;
      events.push(compaction("trim"));
    }
    const reply = { ...(usesTool ? asksFor(text, `c${at}`) : said("assistant", text)), id: `a${at}` };
    const input = send([S, ...messages.slice(from)]);
    events.push(modelCall(input, send([reply])[0]));
    previous = messages.length;
    messages.push(reply, { ...(usesTool ? result(text, `c${at}`) : said("user", text)), id: `r${at}` });
  }
  return { messages, events };
}

let fresh = 0;
test.each([
  ["the same ids", (messages) => messages],
  ["no ids", anonymous],
  ["new ids in every call", (messages) => messages.map((message) => ({ ...message, id: `new${fresh++}` }))],
])("with %s, a run reads as exactly the transcript's messages", (_, send) => {
  const turn = fc.record({ text: fc.constantFrom("x", "y"), usesTool: fc.boolean(), trims: fc.boolean() });
  fc.assert(
    fc.property(fc.array(turn, { minLength: 1, maxLength: 12 }), (turns) => {
      const transcript = run(turns, send);
      expect(read(transcript).map(({ messages }) => ids(messages))).toEqual([ids(transcript.messages)]);
    }),
  );
});

test("a message is not examined again in each call that repeats it", () => {
  let reads = 0;
  const messages = Array.from({ length: 2000 }, (_, at) => ({
    id: `m${at}`,
    role: at % 2 ? "assistant" : "user",
    get content() {
      reads++;
      return `text ${at}`;
    },
  }));
  const events = messages.flatMap((message, at) =>
    at % 2 ? [modelCall([{ ...S, id: `s${at}` }, ...messages.slice(0, at)], message)] : [],
  );
  const [conversation] = conversationsOf({ transcript_id: "t", metadata: {}, messages, events, timelines: [] });
  expect(ids(conversation.messages)).toEqual(["s1", ...ids(messages)]);
  expect(reads).toBeLessThan(20 * messages.length);
});
