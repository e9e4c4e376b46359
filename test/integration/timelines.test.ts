import { beforeAll, describe, expect, test } from "vitest";
import { messageText } from "../../src/core/message.js";
import { conversationsOf } from "../../src/scan/conversations/conversations.js";
import { buildTimeline } from "../../src/transcripts/timeline/build.js";
import { storedTimelines, timelinesToStore } from "../../src/transcripts/timeline/stored.js";
import { python } from "../support/python.js";

let samples = {};
beforeAll(async () => {
  samples = await python("timelines");
});

function ours(name, options, timelines = [buildTimeline(samples[name].events)]) {
  const { messages, events } = samples[name];
  return conversationsOf({ transcript_id: name, metadata: {}, messages, events, timelines }, options);
}

const idsOf = ({ messages }) => messages.map(({ id }) => id);
const textsOf = ({ messages }) => messages.map(messageText);
const bySpan = (conversations, read) => conversations.map((conversation) => [conversation.span, read(conversation)]);
const pagesIn = (conversation) => textsOf(conversation).flatMap((text) => text.match(/^page (\d)/)?.[1] ?? []);

describe("as in Inspect and Scout", () => {
  const shape = (span) => ({
    id: span.id,
    name: span.name,
    span_type: span.span_type,
    utility: span.utility,
    tool_invoked: Boolean(span.tool_invoked),
    content: span.content.map((item) => (item.type === "span" ? shape(item) : item.event)),
  });

  test.each("generate react team handed chain oracle summary trim edit poll outage".split(" "))(
    "the timeline of %s has the same spans and events",
    (name) => {
      const { events, timeline } = samples[name];
      const stored = JSON.stringify(timeline);
      const dropped = events.filter(({ uuid, event }) => !event.startsWith("span_") && !stored.includes(uuid));
      const [built] = timelinesToStore([buildTimeline(events.filter((event) => !dropped.includes(event)))]);
      expect(shape(built.root)).toEqual(shape(timeline.root));
      expect(["state", "error"]).toEqual(expect.arrayContaining(dropped.map(({ event }) => event)));
    },
  );

  test.each(["generate", "chain", "oracle"])("%s gives the same messages", (name) => {
    expect(bySpan(ours(name), idsOf)).toEqual(bySpan(samples[name].scout.all, idsOf));
  });

  test("a system message that is made anew for each call shows once", () => {
    expect(bySpan(ours("configured"), textsOf)).toEqual(bySpan(samples.configured.scout.all, textsOf));
  });

  test.each(["summary", "trim", "edit"])("the last region after %s compaction is the same", (name) => {
    expect(bySpan(ours(name, { compaction: "last" }), idsOf)).toEqual(bySpan(samples[name].scout.last, idsOf));
  });

  test("handoffs and agents as tools give the same conversations, at each depth", () => {
    const { all, top } = samples.team.scout;
    expect(all.map(({ span }) => span.name)).toEqual(["main", "clerk", "scribe"]);
    const [main, ...helpers] = ours("team");
    expect(bySpan(helpers, textsOf)).toEqual(bySpan(all.slice(1), textsOf));
    expect(textsOf(main)).toEqual([...textsOf(all[0]), "done"]);
    expect(ours("team", { depth: 1 }).map(({ span }) => span)).toEqual(top.map(({ span }) => span));
  });

  test("a timeline that Inspect stored reads like one built here, and is stored again unchanged", () => {
    const { timeline, events } = samples.team;
    const loaded = storedTimelines([timeline], events);
    expect(bySpan(ours("team", {}, loaded), idsOf)).toEqual(bySpan(ours("team"), idsOf));
    expect(timelinesToStore(loaded)).toEqual([JSON.parse(JSON.stringify(timeline), (_, value) => value ?? undefined)]);
  });

  test("the grader's conversation is never read", () => {
    expect(JSON.stringify(samples.react.events)).toContain("GRADE: C");
    for (const name of Object.keys(samples)) expect(JSON.stringify(ours(name, {}, []))).not.toContain("GRADE: C");
  });
});

describe("unlike Scout", () => {
  const scout = (name) => samples[name].scout.all[0];

  test("the result of the last tool call is read, and the call has its id in the transcript", () => {
    const [conversation] = ours("react");
    expect(textsOf(conversation)).toEqual([...textsOf(scout("react")), "done"]);
    expect(idsOf(conversation).slice(0, -1)).toEqual(idsOf(samples.react));
    expect(idsOf(samples.react)).not.toContain(idsOf(scout("react")).at(-1));
  });

  test("messages after the last call are read", () => {
    expect(textsOf(scout("signed"))).not.toContain("signed off");
    expect(textsOf(ours("signed")[0]).slice(-2)).toEqual(["done", "signed off"]);
    expect(scout("handed").messages).toHaveLength(3);
    expect(idsOf(ours("handed")[0])).toEqual(idsOf(samples.handed));
  });

  test.each([
    ["summary", "123567"],
    ["trim", "567"],
    ["edit", "567"],
  ])("%s compaction hides nothing and repeats nothing", (name, pagesInScout) => {
    expect(pagesIn(scout(name)).join("")).toBe(pagesInScout);
    expect(ours(name).map(idsOf)).toEqual([idsOf(samples[name])]);
    expect(pagesIn(ours(name)[0]).join("")).toBe("1234567");
  });

  test("separate conversations in one span are all read", () => {
    expect(textsOf(scout("poll"))).toEqual(["the task", "done"]);
    expect(ours("poll").map(textsOf)).toEqual([
      ["first question", "first answer", "second question", "second answer", "the task", "done"],
    ]);
  });

  test("a branch inside a solver does not take the conversation's place", () => {
    expect(textsOf(scout("detour"))).toEqual(["abandoned question", "abandoned answer"]);
    expect(ours("detour").map(textsOf)).toEqual([["the task", "done"]]);
  });

  test("a failed call adds no empty reply, and its error is among the events", () => {
    const [conversation] = ours("outage");
    expect(textsOf(scout("outage"))).toEqual([...textsOf(conversation), ""]);
    expect(conversation.events.at(-1).event).toBe("error");
  });
});
