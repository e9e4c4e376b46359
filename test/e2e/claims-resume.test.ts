import { appendFileSync } from "node:fs";
import { expect, test } from "vitest";
import { GROW, gate, lab, never, QUOTE, ROOT_ID } from "../support/dish.js";

const UNCACHED = [...GROW, "--no-cache"];
const verdictsOf = (dish) =>
  dish
    .events(ROOT_ID, "verdict_issued")
    .map(({ iteration, data }) => `${iteration} ${data.step} ${data.verdict}`)
    .sort();

test.each([
  ["validates", 2, "VALIDATED", ["red_team_lead", "evidence_evaluator"]],
  ["stalls", 9, "STALLED", ["decomposition_lead"]],
])(
  "a review that %s, killed in each phase, ends the same and repeats only the call in flight",
  async (_, agreesIn, status, last) => {
    const script = ({ agent, iteration }) =>
      agent === "skeptic" && iteration < agreesIn ? { verdict: "CRITICAL_FLAW_FOUND" } : undefined;
    const setUp = { tree: "Root", script, config: (settings) => Object.assign(settings, { max_iterations: 2 }) };
    const [calm, dish] = [await lab(setUp), await lab(setUp)];
    await calm.run(...UNCACHED);
    const early = ["socratic_questioner", "investigator", "freshness_checker", "pragmatist", "debate", "cell_lead"];
    const victims = [...(status === "VALIDATED" ? early : []), ...last];
    // With one connection, exactly one call is in flight at each kill.
    const command = [...UNCACHED, "--max-connections", "1"];
    for (const victim of victims) {
      dish.script = (turn) =>
        (turn.isDebate ? "debate" : turn.agent) === victim ? dish.child.kill("SIGKILL") && never() : script(turn);
      expect((await dish.run(...command)).signal, victim).toBe("SIGKILL");
    }
    dish.script = script;
    expect(await dish.json(...command)).toMatchObject({ code: 0, cells: [{ status }] });
    expect(verdictsOf(dish)).toEqual(verdictsOf(calm));
    expect(dish.turns).toHaveLength(calm.turns.length + victims.length);
  },
);

test("an agent killed between tool calls replays them, though the page has changed and the last event is torn", async () => {
  const dish = await lab({ tree: "Root" });
  const fetching = { raw: { toolCalls: [{ name: "fetch_page", arguments: { url: `${dish.site.url}/late` } }] } };
  let isDoomed = true;
  dish.script = ({ agent, messages }) => {
    if (agent !== "red_team_lead") return undefined;
    if (messages.length < 6) return fetching;
    return isDoomed ? dish.child.kill("SIGKILL") && never() : undefined;
  };
  await dish.run(...UNCACHED);
  isDoomed = false;
  dish.site.pages["/late"] = `<p>${QUOTE}</p>`;
  appendFileSync(dish.path(dish.file(ROOT_ID, "events.jsonl")), '{"id":"lab-c-000-000-00');
  expect(await dish.json(...UNCACHED)).toMatchObject({
    code: 0,
    usage: { calls: 2 },
    cells: [{ status: "VALIDATED" }],
  });
});

test.each([
  ["an outage", { status: 500 }, 3],
  ["a usage limit", { status: 429, headers: { "retry-after": "7200" } }, 3],
  ["a wrong key", { status: 401 }, 1],
])("%s pauses the run and changes no verdict", async (_, raw, code) => {
  const dish = await lab({ tree: { claim: "Root", depends_on: ["Leaf"] } });
  dish.script = ({ agent }) => (agent === "freshness_checker" ? { raw } : undefined);
  const paused = await dish.json(...UNCACHED, "--max-retries", "1");
  expect(paused).toMatchObject({
    code,
    complete: false,
    errors: [],
    cells: [{ status: "NEW" }, { status: "RESEARCH" }],
  });
  expect(dish.turns.length).toBeLessThanOrEqual(3 + 2);
  dish.script = () => undefined;
  expect(await dish.json(...UNCACHED)).toMatchObject({ code: 0, usage: { calls: 24 - 3 } });
});

test("a budget ends the run resumable, and nothing is paid for twice", async () => {
  const dish = await lab({ tree: "Root" });
  expect(await dish.run(...UNCACHED, "--max-cost", "1")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("price"),
  });
  expect(await dish.json(...UNCACHED, "--max-calls", "5")).toMatchObject({
    code: 3,
    usage: { calls: 5 },
    stop: { reason: "budget" },
  });
  expect(await dish.json(...UNCACHED, "--max-cost", "0.01", "--price", "1000,1000")).toMatchObject({
    code: 3,
    usage: { calls: 1 },
  });
  expect(await dish.json(...UNCACHED)).toMatchObject({ code: 0, usage: { calls: 6 } });
  expect((await dish.json("report")).colonies[0].cells[0].usage.calls).toBe(12);
});

test("two grows share the cells, and neither repeats the other's work", async () => {
  const dish = await lab({ tree: { claim: "Root", depends_on: ["One", "Two", "Three"] } });
  const both = gate();
  // Each process holds one cell at a time, so two cells in hand means both are at work.
  dish.script = () => {
    if (dish.of("socratic_questioner").length === 2) both.open();
    return both.opened;
  };
  const runs = await Promise.all([1, 2].map(() => dish.json(...UNCACHED, "--max-concurrent", "1")));
  expect(runs).toMatchObject([{ code: 0 }, { code: 0 }]);
  expect(dish.turns).toHaveLength(48);
  expect(await dish.json("scan", "--allow-private-hosts")).toMatchObject({ code: 0, findings: [] });
});

test.each([
  ["keeps the call in flight", [], 23],
  ["with --force gives it up", ["--force"], 24],
])("stop starts no other call or cell, and %s", async (_, flags, callsLeft) => {
  const [asked, held] = [gate(), gate()];
  const dish = await lab({ tree: "First", script: () => asked.open() ?? held.opened });
  await dish.plant("Second", "d");
  const growing = dish.json(...UNCACHED, "--max-concurrent", "1");
  dish.child.stderr.on("data", (text) => text.includes("Waiting for the calls") && held.open());
  await asked.opened;
  expect(await dish.json("stop", ...flags)).toMatchObject({ code: 0, active: [ROOT_ID] });
  expect(await growing).toMatchObject({ code: 3, cells: [{ status: "RESEARCH" }, { status: "NEW" }] });
  expect(dish.turns).toHaveLength(1);
  held.open();
  expect(await dish.json(...UNCACHED)).toMatchObject({ code: 0, usage: { calls: callsLeft } });
});

test("Ctrl-C leaves the cell to be resumed", async () => {
  const dish = await lab({ tree: "Root" });
  dish.script = ({ agent }) => (agent === "red_team_lead" ? dish.child.kill("SIGINT") && never() : undefined);
  expect(await dish.json(...UNCACHED)).toMatchObject({ code: 130, cells: [{ status: "RED_TEAM" }] });
  dish.script = () => undefined;
  expect(await dish.json(...UNCACHED)).toMatchObject({ code: 0, usage: { calls: 2 } });
});
