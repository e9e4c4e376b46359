import { mkdirSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { inquest } from "../support/cli.js";
import { GREP, LOCAL, project } from "../support/project.js";

const windows = (text) => text.replaceAll("\n", "\r\n");
const SAVED = {
  "plain UTF-8": (text) => text,
  "UTF-8 with a mark and CRLF": (text) => `\uFEFF${windows(text)}`,
  "UTF-16": (text) => Buffer.from(`\uFEFF${windows(text)}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(windows(text), "latin1"),
};

describe.concurrent.each(Object.entries(SAVED))("files saved as %s", (_, save) => {
  test("a spec, its dataset and .env run a sweep", async () => {
    const tasks = `import { csvDataset, match, task } from "inquest/eval";
      export const drinks = task({ dataset: csvDataset("mes données.csv"), scorer: match() });`;
    const p = await project({ files: { "tasks.ts": tasks }, script: () => "café" });
    p.write("mes données.csv", save("Les boissons\n\n ID ; Input ;TARGET\n007;Un café, ou un thé?;café\n\n"));
    p.write("flow.yaml", save(`# Été\nlog_dir: résultats\ntasks:\n  - { name: ./tasks.ts@drinks, model: ${LOCAL} }\n`));
    p.write(
      ".env",
      save(
        Object.entries(p.server.env)
          .map(([name, value]) => `${name}=${value}\n# Clé\n`)
          .join(""),
      ),
    );
    expect((await inquest(p.cwd, ["flow", "run", "flow.yaml"])).code).toBe(0);
    expect(p.requests.map(({ prompt }) => prompt)).toEqual(["Un café, ou un thé?"]);
    await p.run(["scan", "-T", "résultats", "--grep", "café"]);
    expect(await p.rows()).toMatchObject([{ transcript_task_id: "007", transcript_success: true, value: 2 }]);
  });

  test("a transcript is scanned", async () => {
    const p = await project();
    mkdirSync(p.path("mes échanges"));
    const messages = [
      { role: "user", content: "Un café?" },
      { role: "assistant", content: "Voilà le café." },
    ];
    p.write("mes échanges/été.jsonl", save(`${JSON.stringify({ messages })}\n\n`));
    expect((await p.run(["scan", "-T", "mes échanges", "--grep", "café"])).code).toBe(0);
    expect(await p.rows()).toMatchObject([{ value: 2 }]);
  });

  test("a validation set is compared", async () => {
    const p = await project();
    p.write("cas vérifiés.csv", save("Cas vérifiés\nId\t Target\nt1\t1,0\n\nt2\t0\nt3\t0\n"));
    await p.run([...GREP, "-V", "cas vérifiés.csv"]);
    expect((await p.rows()).map((row) => row.validation_result)).toEqual([true, true, false]);
  });

  test("a dish takes its settings and a document", async () => {
    const p = await project();
    await p.run(["claims", "init", "--name", "dépôt", "--model", LOCAL, "--no-questions"]);
    const files = () => readdirSync(p.cwd, { recursive: true, withFileTypes: true }).filter((each) => each.isFile());
    const inProject = ({ parentPath, name }) => `${parentPath}/${name}`.slice(p.cwd.length);
    const settings = inProject(files().find(({ name }) => name === "petri.yaml"));
    p.write(settings, save(p.read(settings)));
    p.write("la pesée.md", save("Le camion a pesé douze tonnes à l'entrée.\n"));
    expect((await p.run(["claims", "feed", "la pesée.md", "--level", "1"])).code).toBe(0);
    const kept = files()
      .map(inProject)
      .filter((path) => !path.endsWith("/la pesée.md"));
    expect(kept.some((path) => p.read(path).includes("Le camion a pesé douze tonnes à l'entrée."))).toBe(true);
  });
});
