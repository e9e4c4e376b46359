import { readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { GROW, lab, MODEL } from "../support/dish.js";
import { python } from "../support/python.js";

test("a dish that Petri grew opens whole, reopens nothing, grows on, and still opens in Petri", async () => {
  const dish = await lab();
  rmSync(dish.path(".petri"), { recursive: true });
  const petri = (job) => python("petri_dish", { dish: dish.path(".petri"), ...job }, { PATH: dish.env.PATH });
  const rows = await petri({ grow: true });
  expect(rows.map(({ status }) => status)).toEqual(["NEW", "VALIDATED", "DISPROVEN", "STALLED"]);
  const colony = dish.path(".petri/petri-dishes/old-root");
  const { cell_paths } = JSON.parse(readFileSync(`${colony}/colony.json`, "utf8"));
  const path = (name) => `${colony}/${cell_paths["my-lab-old-root-001-001"]}/${name}`;
  const read = (name) => readFileSync(path(name), "utf8");
  const [events, evidence, summary] = ["events.jsonl", "evidence.md", "summary.md"].map(read);

  const opened = (await dish.run("check", "--json")).json;
  expect(opened).toMatchObject(rows);
  expect(opened.map((row) => row.citations_checked)).toEqual([true, false, false, false]);
  expect((await dish.run("report")).stdout).toMatch(
    /## VALIDATED: True leaf\s+.*without citation checks[\s\S]*invented\.invalid/,
  );
  expect(await dish.json("scan", "--fix")).toMatchObject({ code: 0, findings: [], fixed: [] });

  for (const name of ["metadata.json", "evidence.md", "summary.md"]) rmSync(path(name));
  expect((await dish.run("scan", "--fix")).code).toBe(0);
  expect(read("evidence.md")).toContain(evidence.trim());
  expect(read("summary.md")).toContain(summary.trim());
  expect(read("events.jsonl").slice(0, events.length)).toBe(events);
  expect(JSON.parse(read("events.jsonl").slice(events.length)).type).toBe("cell_imported");

  expect(await dish.json(...GROW, "--model", MODEL, "--display", "none")).toMatchObject({
    code: 0,
    stderr: "",
    usage: { calls: 12 },
  });
  expect(dish.of("investigator", "Old root")[0].prompt).toContain("Summary of False leaf");
  await dish.plant({ claim: "New root", depends_on: ["True leaf"] }, "recent");
  expect(await petri()).toMatchObject([
    { status: "DEFER_OPEN" },
    ...rows.slice(1),
    { claim: "New root", status: "NEW" },
  ]);
});
