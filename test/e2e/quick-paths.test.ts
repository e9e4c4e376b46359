import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeEvalLog } from "../support/inspect-log.js";
import { IMPORTS, project, sample, upTo } from "../support/project.js";

// Units finish out of order, and every seventh fails until MENDED is set.
const SCANNERS = `${IMPORTS}
export const odd = grepScanner("odd");
export const slow = scanner({}, async ({ task_id }) => {
  await new Promise((resolve) => setTimeout(resolve, task_id % 5));
  if (task_id % 7 === 0 && !process.env.MENDED) throw new Error("Not this one.");
  return [{ label: "n", value: Number(task_id) }];
});`;

test("threads, and a list copied whole, give what one thread and a filtered list give, in a resume too", async () => {
  const p = await project({ count: 40, files: { "s.ts": SCANNERS } });
  // It is the newer log, so it supplies the samples that both hold.
  await writeEvalLog(p.path("logs/b.eval"), { samples: upTo(60).slice(30).map(sample) });
  const stored = async ({ location, scanners, code }) => ({
    ...{ scanners, code, list: readFileSync(`${location}/_inquest/transcripts.jsonl`, "utf8") },
    rows: (await p.rows(location)).map((row) => [row.transcript_id, row.value, row.message_references, row.scan_error]),
  });
  const [quick, plain] = await Promise.all(
    [
      ["--max-processes", "2"],
      ["--max-processes", "1", "--limit", "1000"],
    ].map(async (flags) => {
      const first = await p.json(["scan", "s.ts", "-T", "logs", ...flags]);
      const before = await stored(first);
      return { before, after: await stored(await p.json(["scan", "resume", first.location], { MENDED: "1" })) };
    }),
  );
  expect(quick).toEqual(plain);
  expect(quick.before).toMatchObject({ code: 3, scanners: { odd: { results: 30 }, slow: { scans: 60, errors: 8 } } });
  expect(quick.after).toMatchObject({ code: 0, scanners: { slow: { results: 60, errors: 0 } } });
});
