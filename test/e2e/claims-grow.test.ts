import { expect, test } from "vitest";
import { GROW, gate, lab, QUOTE, ROOT_ID } from "../support/dish.js";

const THREE_LEVELS = { claim: "Root", depends_on: [{ claim: "Middle", depends_on: ["Leaf one", "Leaf two"] }] };
const stubborn = (claim) => (turn) =>
  turn.agent === "skeptic" && turn.claim === claim
    ? { verdict: "CRITICAL_FLAW_FOUND", summary: "One trial is too few." }
    : undefined;

test("one grow settles three levels at 12 calls a cell, and a parent sees what lies beneath it", async () => {
  const dish = await lab({ tree: THREE_LEVELS });
  expect(await dish.json(...GROW, "--display", "none")).toMatchObject({
    code: 0,
    stderr: "",
    complete: true,
    usage: { calls: 48 },
  });
  const row = { colony: "c", status: "VALIDATED", queue_state: "done" };
  expect((await dish.run("check", "--json")).json).toMatchObject([
    { ...row, level: 0, cell_id: ROOT_ID, claim: "Root" },
    { ...row, level: 1, cell_id: "lab-c-001-001", claim: "Middle" },
    { ...row, level: 2, cell_id: "lab-c-002-001", claim: "Leaf one" },
    { ...row, level: 2, cell_id: "lab-c-002-002", claim: "Leaf two" },
  ]);
  const [auditor] = dish.of("dependency_auditor", "Middle");
  expect(auditor.prompt).toContain('lab-c-002-002 is VALIDATED: "Leaf two"');
  expect(auditor.prompt).toContain(QUOTE);
  expect(JSON.parse(dish.read(dish.file(ROOT_ID, "metadata.json"))).status).toBe("VALIDATED");
  expect(JSON.parse(dish.read(".petri/queue.json")).entries[ROOT_ID].queue_state).toBe("done");
  expect(dish.read(dish.file(ROOT_ID, "evidence.md"))).toContain(QUOTE);
  expect((await dish.run("report")).stdout).toMatch(
    new RegExp(`## VALIDATED: Root[^#]*/log> supports \\(verified, level 2.*${QUOTE}`),
  );
  expect(await dish.json(...GROW)).toMatchObject({ code: 0, usage: { calls: 0, cached_calls: 0 } });
});

test("a review takes six steps, and each agent sees the steps before its own", async () => {
  const steps = [
    ["socratic_questioner"],
    ["investigator", "dependency_auditor"],
    ["freshness_checker"],
    ["skeptic", "champion", "pragmatist", "simplifier", "triage", "impact_assessor"],
    ["red_team_lead"],
    ["evidence_evaluator"],
  ];
  const gates = steps.map(gate);
  const dish = await lab({ tree: "Root" });
  // No agent is answered until all of its step have asked, so agents that ran in turn would hang.
  dish.script = ({ agent }) => {
    const step = steps.findIndex((agents) => agents.includes(agent));
    if (steps[step].every((each) => dish.of(each).length > 0)) gates[step].open();
    return gates[step].opened;
  };
  expect(await dish.json(...GROW)).toMatchObject({ code: 0, usage: { calls: 12 } });
  for (const agent of ["freshness_checker", "skeptic", "red_team_lead"])
    expect(dish.of(agent)[0].prompt).toContain(QUOTE);
  for (const agent of ["red_team_lead", "skeptic"])
    expect(dish.of("evidence_evaluator")[0].prompt).toContain(`What ${agent} thinks.`);
});

test("a refuted claim is disproven, and what depends on it is never validated", async () => {
  const dish = await lab({
    tree: { claim: "Hopeful root", depends_on: [{ claim: "False middle", depends_on: ["False leaf"] }] },
    script: ({ agent, claim }) =>
      agent === "dependency_auditor" && claim !== "False leaf" ? { verdict: "UNVALIDATED_DEPS" } : undefined,
  });
  expect((await dish.run(...GROW)).code).toBe(0);
  expect(await dish.statuses()).toEqual({
    "False leaf": "DISPROVEN",
    "False middle": "DISPROVEN",
    "Hopeful root": "DEFER_OPEN",
  });
  expect(dish.of("skeptic", "False leaf")[0].prompt).toContain("Research finds that the claim is FALSE");
  expect(dish.of("investigator", "Hopeful root")[0].prompt).toContain('is DISPROVEN: "False middle"');
});

test("with every agent agreeing, a claim is neither validated nor disproven without a verified source", async () => {
  const cases = {
    "Dead link": () => ({ source: { url: `${dish.site.url}/gone` } }),
    "Invented quote": () => ({ source: { quote: QUOTE.replace("42", "43") } }),
    "False with an invented quote": () => ({ source: { quote: "The gauge was broken all along." } }),
    "No source": () => ({ sources: [] }),
    "Weak source": () => ({ source: { hierarchy_level: 5 } }),
    "Wrong side": () => ({ source: { supports_or_contradicts: "contradicts" } }),
    "File never fed": () => ({ source: { url: `file://${dish.path("notes.txt")}` } }),
  };
  const dish = await lab({
    tree: { claim: "Root", depends_on: Object.keys(cases) },
    files: { "notes.txt": QUOTE },
    script: ({ claim }) => cases[claim](),
  });
  expect(await dish.json(...GROW)).toMatchObject({ code: 0, usage: { calls: 7 * 12 } });
  expect(new Set(Object.values(await dish.statuses()))).toEqual(new Set(["DEFER_OPEN"]));
  const [{ cells }] = (await dish.json("report")).colonies;
  expect(cells[1].sources).toMatchObject([{ verified: false, reason: expect.stringContaining("404") }]);
  expect((await dish.run("report")).stdout).toMatch(/counting for nothing:\s+- Trial log.*gone.*\*\*unverified\*\*/);
});

test("a loopback page is not fetched unless private hosts are allowed", async () => {
  const dish = await lab({ tree: "Root" });
  expect((await dish.json("grow")).cells).toMatchObject([{ status: "DEFER_OPEN" }]);
  expect(dish.site.requests).toEqual([]);
});

test("a skeptic who never agrees trips the breaker after 3 iterations, and guidance revives the cell", async () => {
  const dish = await lab({ tree: { claim: "Root", depends_on: ["Leaf"] }, script: stubborn("Leaf") });
  // In each iteration: 9 reviewers, and debates of 3 and 2 turns, each with its mediator.
  expect(await dish.json(...GROW)).toMatchObject({
    code: 0,
    usage: { calls: 1 + 3 * (9 + 4 + 3) + 1 },
    cells: [
      { status: "DEFER_OPEN", queue_state: "deferred_open", waiting_for: ["lab-c-001-001"] },
      { status: "STALLED", queue_state: "needs_human" },
    ],
  });
  expect(dish.of("investigator").map(({ iteration }) => iteration)).toEqual([1, 2, 3]);
  expect(dish.of("investigator")[1].prompt).toMatch(/skeptic objected.*One trial is too few/);
  expect(dish.of("champion").find(({ isDebate }) => isDebate).prompt).toMatch(/skeptic \(debate.*One trial is too few/);
  expect(dish.events("lab-c-001-001", "debate_mediated")).toHaveLength(6);
  expect(dish.events("lab-c-001-001", "decomposition_audit")).toHaveLength(1);
  expect((await dish.json(...GROW)).usage.calls).toBe(0);

  dish.script = () => undefined;
  const again = await dish.json(...GROW, "-c", "001-001", "--guidance", "One trial will do.");
  expect(again).toMatchObject({ code: 0, remaining: [ROOT_ID], usage: { calls: 12, cached_calls: 0 } });
  expect(dish.of("skeptic").at(-1).prompt).toContain("One trial will do.");
  await dish.run(...GROW);
  expect(await dish.statuses()).toEqual({ Root: "VALIDATED", Leaf: "VALIDATED" });
});

test("lone objections end as they should, and a debate can change a mind", async () => {
  const objections = {
    Untestable: ["investigator", "CANNOT_DETERMINE"],
    Trifling: ["triage", "LOW_VALUE_DEFER"],
    Ornate: ["simplifier", "OVERCOMPLICATED"],
    Debatable: ["skeptic", "CRITICAL_FLAW_FOUND"],
    Undermined: ["pragmatist", "WOULD_NOT_SHIP_THIS"],
  };
  const dish = await lab({
    tree: {
      claim: "Root",
      depends_on: ["Untestable", "Trifling", "Ornate", "Debatable", { claim: "Undermined", depends_on: ["False"] }],
    },
    script({ agent, claim, isDebate }) {
      const [objector, verdict] = objections[claim] ?? [];
      return agent === objector && !(isDebate && claim === "Debatable") ? { verdict } : undefined;
    },
  });
  await dish.run(...GROW);
  expect(await dish.statuses()).toEqual({
    ...{ Untestable: "NEEDS_EXPERIMENT", Trifling: "DEFER_OPEN", Ornate: "VALIDATED", Debatable: "VALIDATED" },
    ...{ False: "DISPROVEN", Undermined: "DEFER_OPEN", Root: "DEFER_OPEN" },
  });
  expect(dish.of("investigator", "Debatable")).toHaveLength(1);
  expect(dish.of("investigator", "Root")).toEqual([]);
});

test("the settings and the constitution take effect", async () => {
  const dish = await lab({
    tree: { claim: "Root", depends_on: ["Disputed", "Plain"] },
    config(settings) {
      Object.assign(settings, { max_iterations: 2, max_concurrent: 1, model: { name: "openai-api/local/other" } });
      settings.source_hierarchy.minimum_terminal_level = 1;
      settings.source_hierarchy.levels[3].name = "Arithmetic";
      settings.debates = [{ pair: ["lawyer", "champion"], rounds: 2, purpose: "Is it lawful?" }];
      settings.agents.lawyer = { phase: 2, blocking: true, verdicts_pass: ["LAWFUL"], verdicts_block: ["UNLAWFUL"] };
      settings.agents.skeptic.instruction = "Doubt the gauge.";
      delete settings.agents.simplifier;
    },
    script: ({ agent, claim }) => (agent === "lawyer" && claim === "Disputed" ? { verdict: "UNLAWFUL" } : undefined),
  });
  dish.write(".petri/defaults/constitution.md", "Prefer metric units.");
  await dish.run(...GROW, "--model-role", "triage=openai-api/local/cheap");
  expect(await dish.statuses()).toEqual({ Root: "DEFER_OPEN", Disputed: "STALLED", Plain: "DEFER_OPEN" });
  expect(dish.turns.map(({ claim }) => claim)).toEqual([
    ...Array(1 + 2 * (9 + 5) + 1).fill("Disputed"),
    ...Array(12).fill("Plain"),
  ]);
  for (const { prompt, model, agent } of dish.turns) {
    expect(prompt).toMatch(/Prefer metric units.*3\. Arithmetic/s);
    expect(model).toBe(agent === "triage" ? "cheap" : "other");
  }
  expect(dish.of("skeptic")[0].prompt).toContain("Doubt the gauge.");
  expect(dish.of("cell_lead")[0].prompt).toContain("Is it lawful?");
});

test("a reply may be plain JSON, a bad one is asked for again, and a failure is no verdict", async () => {
  const dish = await lab({ tree: { claim: "Root", depends_on: ["Garbled", "Mended"] } });
  dish.script = ({ agent, claim, messages }) => {
    if (agent === "champion")
      return { raw: JSON.stringify({ verdict: "STRONG_CASE", summary: "As text.", sources: [] }) };
    if (agent === "investigator" && claim === "Mended" && messages.length === 2)
      return { source: { hierarchy_level: 9 } };
    if (agent === "evidence_evaluator" && claim === "Garbled") return { raw: "I would not say EVIDENCE_CONFIRMS." };
  };
  expect(await dish.json(...GROW)).toMatchObject({
    code: 3,
    errors: [
      { cell_id: "lab-c-001-001", error: expect.stringContaining("evidence_evaluator gave no usable reply in 3") },
    ],
    cells: [{ status: "NEW" }, { status: "EVALUATE" }, { status: "VALIDATED" }],
  });
  dish.script = () => undefined;
  expect(await dish.json(...GROW)).toMatchObject({ code: 0, usage: { calls: 1 + 12 } });
});

test("a dry run counts calls and cost, and makes none", async () => {
  const dish = await lab({ tree: THREE_LEVELS });
  const estimate = await dish.json("grow", "--dry-run", "--price", "1,2");
  // At most: 3 fixed roles, and 3 iterations of 9 reviewers, 9 debate turns and 4 mediations.
  expect(estimate).toMatchObject({ code: 0, usage: { calls: 48 }, most_calls: 4 * (3 + 3 * 22) });
  expect(estimate.usage.cost_usd).toBeCloseTo((estimate.usage.input_tokens + 2 * estimate.usage.output_tokens) / 1e6);
  expect((await dish.run("grow", "--dry-run", "--cell", "002-001")).stdout).toMatch(/1 cell.*12 calls.*cost unknown/s);
  expect(dish.turns).toEqual([]);
});

test("code caps the level that a model claims, and an agent that keeps searching is made to answer", async () => {
  const dish = await lab({ tree: "Root" });
  dish.site.pages["/search"] = JSON.stringify({
    results: [{ url: `${dish.site.url}/log`, title: "Log", content: "A snippet" }],
  });
  dish.configure((settings) => {
    settings.search_url = dish.site.url;
    settings.source_hierarchy.hosts = { "127.0.0.1": 6 };
  });
  const searching = { raw: { toolCalls: [{ name: "search_web", arguments: { query: "gauge" } }] } };
  dish.script = ({ agent, body }) =>
    agent === "investigator" && body.tool_choice === "required" ? searching : { source: { hierarchy_level: 1 } };
  expect(await dish.json(...GROW)).toMatchObject({ cells: [{ status: "DEFER_OPEN" }], usage: { calls: 12 + 8 } });
  expect(dish.of("investigator")[1].prompt).toContain("A snippet");
  expect(dish.events(ROOT_ID, "source_reviewed")).toMatchObject([
    { data: { verified: true, hierarchy_level: 1, level: 6 } },
  ]);
});
