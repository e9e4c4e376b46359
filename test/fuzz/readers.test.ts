import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { folder } from "../support/folders.js";
import { changed, changesTo, ENGINE_ERROR, edited, isPolluted, runs } from "../support/fuzz.js";
import { readEverything } from "./read-everything.js";
import { FILES } from "./transcript-files.js";

const PIECES = ["", "\n", "\r\n", '"', "\\", "{", "}", "[", "]", ",", "\0", "\xff", "NaN", "null"];
const marksIn = (text) => new Set(text.match(/MARK\d(?=[ab])/g));

describe.each(FILES)("%s", (name, count, data, write) => {
  const read = (bytes) => readEverything(join(folder({ [name]: bytes }), name));

  async function losesNothingInSilence(bytes) {
    const { transcripts, problems } = await read(bytes);
    for (const problem of problems) expect(problem).not.toMatch(ENGINE_ERROR);
    const found = [...marksIn(JSON.stringify(transcripts))];
    // An unfinished last line is passed over by design, since its writer may still be running.
    const finished = String(bytes).slice(0, name.endsWith(".jsonl") ? String(bytes).lastIndexOf("\n") + 1 : undefined);
    // With that key misspelt, what is left is a valid log of an evaluation that stored no samples.
    const isHeaderOnly = name === "inspect.json" && !finished.includes('"samples":[');
    const isAccountedFor = problems.length > 0 || transcripts.length >= count || isHeaderOnly;
    if (!isAccountedFor) expect(found).toEqual(expect.arrayContaining([...marksIn(finished)]));
    expect(isPolluted()).toBe(false);
  }

  test("is read whole when it is sound", async () => {
    const { transcripts, problems } = await read(await write(data));
    expect([transcripts.length, marksIn(JSON.stringify(transcripts)).size, problems]).toEqual([count, count, []]);
  });

  test("with odd values in it gives each transcript, or says in a user's terms what is wrong", async () => {
    const property = fc.asyncProperty(changesTo(data), async (changes) =>
      losesNothingInSilence(await write(changed(data, changes))),
    );
    await fc.assert(property, runs(0.3));
  });

  test("with damaged bytes does too", async () => {
    const sound = fc.constant(Buffer.from(await write(data)).toString("latin1"));
    const property = fc.asyncProperty(edited(sound, PIECES), (text) =>
      losesNothingInSilence(Buffer.from(text, "latin1")),
    );
    await fc.assert(property, runs(0.2));
  });
});
