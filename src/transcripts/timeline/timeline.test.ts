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
import { buildTimeline } from "./build.js";
import { filterTimeline } from "./filter.js";
import { storedTimelines, timelinesToStore } from "./stored.js";

const call = (prompt = "main", reply = said("assistant", "a"), fields = {}) =>
  modelCall([said("system", prompt), said("user", "two words")], reply, fields);
const loop = () => call("main", asksFor("a", "c"));

/** Spans as name(content), with ! for a utility span and ~ before a branch. */
function outline({ name, utility, content, branches }) {
  const items = content.flatMap((item) => {
    if (item.type === "span") return outline(item);
    return /^(span_|step)/.test(item.event.event) ? [] : item.event.event;
  });
  return `${name}${utility ? "!" : ""}(${[...items, ...branches.map((branch) => `~${outline(branch)}`)].join(" ")})`;
}
const built = (...events) => outline(buildTimeline(deepFreeze(events.flat())).root);

describe("buildTimeline", () => {
  test("no events give an empty main span", () => {
    expect(built()).toBe("main()");
  });

  test("a lone agent becomes the main span, between the other phases", () => {
    const solvers = span("solvers", "solvers", span("solver", "s", span("agent", "react", call()), event("state")));
    const events = [...span("init", "init", event("info")), ...solvers, ...span("scorers", "scorers", call())];
    expect(built(events, event("error"))).toBe("main(init(info) model state scoring(model) error)");
    expect(buildTimeline(events).root.id).toBe("react");
  });

  test("several agents each keep a span, in order", () => {
    const solvers = span("solvers", "solvers", span("agent", "A", call()), event("info"), span("agent", "B", call()));
    expect(built(solvers)).toBe("main(a(model) info b(model))");
  });

  test("a tool has a span only if it calls a model itself", () => {
    const tools = [
      span("tool", "plain", toolRun("1")),
      span("tool", "asks", call()),
      span("tool", "t", span("agent", "sub", call("other"))),
    ];
    expect(built(loop(), ...tools)).toBe("main(model tool asks(model) sub(model))");
  });

  test("steps of older logs set the scorers apart, even after a new scoring", () => {
    const old = [...step("solver", "generate", call()), ...step("scorer", "graded", call())];
    expect(built(old, span("scorers", "scorers", event("score")))).toBe("main(model scoring(model) scoring(score))");
  });

  test("model calls nested in tool and subtask events get a span", () => {
    const nested = () => ({ events: [{ ...call(), uuid: undefined }] });
    const events = [toolRun("1", "", { agent: "Sub", ...nested() }), event("subtask", { name: "fork", ...nested() })];
    expect(built(events, toolRun("2", "", { events: [event("info")] }))).toBe(
      "main(tool sub(model) subtask fork(model) tool)",
    );
    const timeline = buildTimeline(events);
    expect(storedTimelines(timelinesToStore([timeline]), events)).toEqual([timeline]);
  });

  test("a branch is set aside only if it has a branch event", () => {
    const events = [
      ...span("branch", "b", event("branch", { from_anchor: "x" }), call()),
      ...span("branch", "c", call()),
    ];
    expect(built(events)).toBe("main(model ~b(branch model))");
    expect(buildTimeline(events).root.branches[0].branched_from).toBe("x");
  });

  test("warm-ups, calls of the harness and side calls under another prompt are utility spans", () => {
    const warmUp = modelCall([said("user", "hi")], undefined, { config: { max_tokens: 1 } });
    const billed = call("x-anthropic-billing-header: 1\nmain");
    expect(built(warmUp, loop(), call("title"), call("main", undefined, { origin: "approval" }), billed)).toBe(
      "main(utility!(model) model utility!(model) utility!(model) model)",
    );
  });

  test("a one-turn helper is a utility span only beside a tool loop", () => {
    const helper = span("agent", "helper", call("other"));
    expect(built(loop(), helper)).toBe("main(model helper!(model))");
    expect(built(call(), helper)).toBe("main(model helper(model))");
    expect(built(loop(), span("agent", "long", call("other"), call("other")))).toBe("main(model long(model model))");
  });

  test("spans that are left open, never begun or their own ancestors lose no event", () => {
    const killed = span("solvers", "solvers", call(), span("tool", "t", span("agent", "sub", call())));
    expect(built(killed.filter((e) => e.event !== "span_end"))).toBe("main(model sub(model))");
    expect(built(step("solver", "s", call()).slice(0, -1), step("x", "y").slice(1))).toBe("main(model)");
    expect(built(span("agent", "a", call()).slice(1))).toBe("main(model)");
    const [begin, ...rest] = span("agent", "a", span("agent", "b", call()));
    expect(built({ ...begin, parent_id: "b" }, rest)).toBe("main(b(model))");
  });
});

describe("filtering and storing", () => {
  const events = deepFreeze([
    call(),
    ...span("agent", "sub", event("info")),
    ...span("branch", "b", event("branch", { from_anchor: "x" }), call()),
  ]);
  const timeline = deepFreeze(buildTimeline(events));

  test("a filter drops other events, and spans left empty", () => {
    expect(outline(filterTimeline(timeline, ["model"]).root)).toBe("main(model ~b(model))");
    expect(outline(filterTimeline(timeline, ["info"]).root)).toBe("main(sub(info))");
    expect(filterTimeline(timeline, "all")).toEqual(timeline);
  });

  test("a stored timeline names events by uuid, and those not loaded are left out", () => {
    const stored = timelinesToStore([timeline]);
    expect(stored[0].root.content[0]).toEqual({ type: "event", event: events[0].uuid });
    expect(storedTimelines(stored, events)).toEqual([timeline]);
    expect(outline(storedTimelines(stored, events.slice(0, 1))[0].root)).toBe("main(model sub() ~b())");
  });

  test("a damaged timeline is an error that gives the place", () => {
    const stored = [{ name: "t", root: { id: "r", name: "r", content: [{ type: "span" }] } }];
    expect(() => storedTimelines(stored, [])).toThrow("timelines[0].root.content[0] is not a span");
    expect(() => timelinesToStore([buildTimeline([{ event: "info" }])])).toThrow("needs a uuid");
  });
});
