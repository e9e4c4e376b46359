import { expect, test } from "vitest";
import { select } from "./select.js";

const INFOS = [
  {
    transcript_id: "a",
    model: "x/one",
    score: 1,
    limit: "",
    metadata: { Level: 2, m: { k: ["p"], "a b": 1 }, mixed: 1 },
  },
  { transcript_id: "b", model: "x/it's m.k", score: 0.5, limit: "token", success: true, metadata: { Level: 10 } },
  { transcript_id: "c", score: 0, success: false, metadata: { mixed: "C", m: { k: ["q"] } } },
];

async function chosen(selection) {
  async function* entries() {
    for (const info of INFOS) yield { info };
  }
  let ids = "";
  for await (const { info } of select(entries(), selection)) ids += info.transcript_id;
  return ids;
}

test.each([
  ["score > 0.25", "ab"],
  ["level > 3", "b"],
  ["metadata.level IN (2, 3)", "a"],
  ["m.k[0] = 'q'", "c"],
  ['m."a b" = 1', "a"],
  ["limit = 'token'", "b"],
  ["model LIKE '%it''s m.k'", "b"],
  ["model IS NULL OR success -- either", "bc"],
  ["NOT success", "c"],
  ["agent = 'none has one'", ""],
  ["TRY_CAST(mixed AS DOUBLE) = 1", "a"],
  ["json_extract_string(m, '$.k[0]') = 'p'", "a"],
])("%s selects %j", async (clause, ids) => {
  expect(await chosen({ filter: [clause] })).toBe(ids);
});

test("clauses all hold, and the limit comes after them", async () => {
  expect(await chosen({ filter: ["score = 1 OR score = 0", "score < 1"], limit: 1 })).toBe("c");
});

test.each([
  ["levle = 1", 'Did you mean "Level"?'],
  ['model = "one"', "'single quotes'"],
  ["mixed > 0", "TRY_CAST"],
  ["score >", "syntax error"],
])("%s is refused", async (clause, message) => {
  await expect(chosen({ filter: [clause] })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});
