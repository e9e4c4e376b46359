import { execFile } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { GROW, lab, QUOTE, ROOT_ID } from "../support/dish.js";

const SCAN = ["scan", "--allow-private-hosts"];
const BRIDGE = "The bridge carries forty tonnes";
const NEWS = "Inspectors found that the bridge cannot carry forty tonnes any longer.";

test("feed reopens the cells that it bears on and flags their dependents, which follow a changed outcome", async () => {
  const dish = await lab({
    tree: { claim: "The route is open", depends_on: [BRIDGE, "Diesel is cheap"] },
    files: { "news.md": NEWS },
  });
  await dish.run(...GROW);
  const asked = await dish.json("feed", "news.md");
  expect(asked).toMatchObject({ code: 0, matches: [{ cell_id: "lab-c-001-001", passage: NEWS }], reopened: [] });
  expect(await dish.json("feed", "news.md", "--auto-reopen")).toMatchObject({
    reopened: ["lab-c-001-001"],
    flagged: [ROOT_ID],
  });
  expect((await dish.run("check", "--json")).json).toMatchObject([
    { status: "VALIDATED", flagged: true },
    { status: "NEW", queue_state: "queued" },
    { status: "VALIDATED", flagged: false },
  ]);
  expect(dish.events(ROOT_ID, "propagation_triggered")).toHaveLength(1);

  const source = { url: asked.documents[0].url, quote: NEWS, supports_or_contradicts: "contradicts" };
  dish.script = ({ agent, claim }) =>
    claim === BRIDGE && { source, ...(agent === "evidence_evaluator" && { verdict: "EVIDENCE_REFUTES" }) };
  expect((await dish.json(...GROW)).usage).toMatchObject({ calls: 24, cached_calls: 0 });
  expect(dish.of("investigator", BRIDGE)[1].prompt).toContain(NEWS);
  expect(await dish.statuses()).toMatchObject({ [BRIDGE]: "DISPROVEN", "The route is open": "DEFER_OPEN" });
  expect(dish.read(dish.file("lab-c-001-001", "evidence.md"))).toMatch(/## VALIDATED.*## Reopened.*## DISPROVEN/s);
  expect((await dish.json("feed", "news.md", "--auto-reopen")).reopened).toEqual([]);
});

test("text fed on stdin before the first grow lets agents research offline, at the level that the user declared", async () => {
  const dish = await lab({ tree: "Root" });
  const feeding = promisify(execFile)(
    process.execPath,
    [join(ROOT, "dist/cli/main.js"), "claims", "feed", "-", "--level", "1"],
    { cwd: dish.dir, env: dish.env },
  );
  feeding.child.stdin.end(QUOTE);
  expect((await feeding).stdout).toContain("Fed 1 document");
  dish.script = ({ agent, messages }) => {
    if (agent !== "investigator") return undefined;
    if (messages.length === 2)
      return { raw: { toolCalls: [{ name: "search_evidence", arguments: { query: "gauge" } }] } };
    return { source: { url: /^url: (.*)$/m.exec(messages[3].text)[1], hierarchy_level: 1 } };
  };
  await dish.run("grow");
  expect((await dish.json("report")).colonies).toMatchObject([
    { status: "VALIDATED", cells: [{ sources: [{ verified: true, level: 1 }] }] },
  ]);
  expect(dish.site.requests).toEqual([]);
});

test("connect saves the edge and keeps the evidence, and scan --fix reopens what it makes unsound", async () => {
  const dish = await lab({ tree: "Root" });
  await dish.plant("False friend", "d");
  await dish.run(...GROW);
  const evidence = dish.read(dish.file(ROOT_ID, "evidence.md"));
  expect(await dish.json("connect", ROOT_ID, "d-000-000")).toMatchObject({ code: 0, created: true });
  expect(dish.read(dish.file(ROOT_ID, "evidence.md"))).toBe(evidence);
  expect(JSON.parse(dish.read(dish.file("lab-d-000-000", "metadata.json"))).dependents).toEqual([ROOT_ID]);
  expect((await dish.run("check", "--cell", ROOT_ID)).stdout).toMatch(/Depends on:\s+lab-d-000-000.*dependency_added/s);
  expect(await dish.run("connect", "d-000-000", ROOT_ID)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("cycle"),
  });
  expect((await dish.run("connect")).code).toBe(2);

  expect(await dish.json(...SCAN)).toMatchObject({ code: 1, findings: [{ kind: "dependency", cell_id: ROOT_ID }] });
  expect(await dish.json(...SCAN, "--fix")).toMatchObject({ code: 0, fixed: [{ kind: "dependency" }] });
  expect(await dish.statuses()).toEqual({ Root: "NEW", "False friend": "DISPROVEN" });
});

test("the events are the truth, and scan --fix rebuilds the rest from them", async () => {
  const dish = await lab({ tree: "Root" });
  await dish.run(...GROW);
  const files = [dish.file(ROOT_ID, "metadata.json"), dish.file(ROOT_ID, "evidence.md"), ".petri/queue.json"];
  const before = files.map(dish.read);
  dish.write(files[0], before[0].replace("VALIDATED", "DISPROVEN"));
  rmSync(dish.path(files[1]));
  dish.write(files[2], "{ torn");
  expect(await dish.statuses()).toEqual({ Root: "VALIDATED" });
  expect(await dish.json(...SCAN)).toMatchObject({ code: 1, findings: Array(3).fill({ kind: "state" }) });
  expect(await dish.json(...SCAN, "--fix", "--loop")).toMatchObject({ code: 0, clean: true, passes: 2 });
  expect(files.map(dish.read)).toEqual(before);
});

test("scan --fix reopens a verdict whose source has changed, but not one whose site is down", async () => {
  const dish = await lab({ tree: "Root" });
  await dish.run(...GROW);
  dish.site.pages["/log"] = { status: 503 };
  expect(await dish.json(...SCAN, "--fix")).toMatchObject({ code: 1, findings: [{ kind: "source" }], fixed: [] });
  dish.site.pages["/log"] = `<p>${QUOTE.replace("42", "24")}</p>`;
  expect(await dish.json(...SCAN, "--fix")).toMatchObject({ code: 0, fixed: [{ kind: "source", cell_id: ROOT_ID }] });
  expect((await dish.json(...GROW)).cells).toMatchObject([{ status: "DEFER_OPEN" }]);
});

test("with a model, scan finds validated claims that contradict each other", async () => {
  const dish = await lab({ tree: "It is hot" });
  await dish.plant("It is cold", "d");
  await dish.run(...GROW);
  dish.script = () => ({ contradictions: [{ a: ROOT_ID, b: "lab-d-000-000", reason: "Not both." }] });
  expect(await dish.json(...SCAN)).toMatchObject({ code: 0, usage: { calls: 0 } });
  expect(await dish.json(...SCAN, "--model", "openai-api/local/panel")).toMatchObject({
    code: 1,
    findings: Array(2).fill({ kind: "contradiction" }),
  });
  expect(await dish.json(...SCAN, "--contradictions", "--loop", "--no-cache")).toMatchObject({
    code: 0,
    usage: { calls: 0 },
  });
  expect(await dish.statuses()).toEqual({ "It is hot": "NEW", "It is cold": "NEW" });
});

test("scan reports settings that disagree, and grow refuses them", async () => {
  const dish = await lab({
    tree: "Root",
    config: ({ agents }) => agents.skeptic.verdicts_pass.push("CRITICAL_FLAW_FOUND"),
  });
  const message = expect.stringMatching(/petri\.yaml:\d+:\d+ .*skeptic both passes and blocks/);
  expect(await dish.json("scan", "--fix")).toMatchObject({ code: 1, findings: [{ kind: "config", message }] });
  expect(await dish.run("grow")).toMatchObject({ code: 2, stderr: message });
});

test("inspect checks that Claude Code is there and logged in", async () => {
  const dish = await lab({ config: (settings) => Object.assign(settings, { model: { name: "sonnet" } }) });
  const failed = async () => (await dish.json("inspect")).checks.flatMap(({ name, ok }) => (ok ? [] : name));
  const standIn = (code) => {
    dish.write("bin/claude", `#!/bin/sh\n[ "$1" = --version ] && echo 2.0.0 && exit 0\nexit ${code}\n`);
    chmodSync(dish.path("bin/claude"), 0o755);
  };
  expect(await failed()).toEqual(["model"]);
  standIn(1);
  expect(await failed()).toEqual(["login"]);
  standIn(0);
  expect((await dish.run("inspect")).code).toBe(0);
});
