import { createHash } from "node:crypto";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folder } from "../../test/support/folders.js";
import { withFile } from "./files.js";
import { readZipDirectory } from "./zip-directory.js";
import { readStored, unpack } from "./zip-member.js";
import { ZipWriter } from "./zip-writer.js";

test("a member of many pieces, and more members than a plain ZIP can list, read back", async () => {
  const path = join(folder(), "many.zip");
  const pieces = Array.from({ length: 3000 }, (_, n) => `${n} é😀 `.repeat(150));
  const zip = new ZipWriter(path);
  await zip.add("größe.json", pieces);
  for (let n = 0; n < 65_536; n++) await zip.add(`${n}`, `${n}`);
  zip.finish();
  zip.close();
  await withFile(path, async (file) => {
    const directory = await readZipDirectory(file);
    const text = async (name) => String(await unpack(directory.get(name), await readStored(file, directory.get(name))));
    expect(directory.size).toBe(65_537);
    expect(await text("65535")).toBe("65535");
    expect((await text("größe.json")) === pieces.join("")).toBe(true);
  });
}, 90_000);

test("members of any sizes read back, whether they are given whole or in pieces", async () => {
  const path = join(folder(), "any.zip");
  const noise = (outputLength) => createHash("shake256", { outputLength }).digest("base64");
  const sizes = fc.array(fc.constantFrom(0, 50, 40_000, 250_000), { maxLength: 3 });
  const members = fc.array(fc.tuple(sizes, fc.boolean()), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(members, async (given) => {
      const texts = given.map(([each]) => each.map(noise));
      const zip = new ZipWriter(path);
      for (const [n, pieces] of texts.entries()) await zip.add(`${n}`, given[n][1] ? pieces : pieces.join(""));
      zip.finish();
      zip.close();
      await withFile(path, async (file) => {
        const directory = await readZipDirectory(file);
        for (const [n, pieces] of texts.entries()) {
          const member = directory.get(`${n}`);
          expect(String(await unpack(member, await readStored(file, member))) === pieces.join("")).toBe(true);
        }
      });
    }),
    { seed: 1, numRuns: 15 },
  );
});
