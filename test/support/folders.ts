import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** A new folder holding `files`, removed when the test file ends. */
export function folder(files = {}) {
  const root = mkdtempSync(join(process.env.INQUEST_TEST_TMP, "t-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** A path among the public test files. Only integration tests may need them. */
export function testData(...parts) {
  if (!process.env.INQUEST_TEST_DATA) throw new Error("Set INQUEST_TEST_DATA to the folder of public test files.");
  return join(process.env.INQUEST_TEST_DATA, ...parts);
}
