import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, vi } from "vitest";

// No test may reach a real provider, or the developer's own cache.
for (const name of Object.keys(process.env)) {
  if (/_(API_KEY|BASE_URL|AUTH_TOKEN)$|^(SCOUT|INSPECT|AWS)_|^(https?|all)_proxy$/i.test(name))
    delete process.env[name];
}
process.env.AWS_EC2_METADATA_DISABLED = "true";
const root = mkdtempSync(join(tmpdir(), "inquest-test-"));
process.env.INQUEST_TEST_TMP = root;
process.env.INQUEST_CACHE_DIR = join(root, "cache");
afterAll(() => rmSync(root, { recursive: true, force: true }));

// Every property test goes by these two. A run of a stated length is a search, so it takes a new seed and its time.
const { INQUEST_FUZZ_RUNS: runs, INQUEST_FUZZ_SEED: seed } = process.env;
if (!/^([1-9]\d*)?$/.test(runs ?? "") || !/^(-?\d+)?$/.test(seed ?? "")) {
  throw new Error("INQUEST_FUZZ_RUNS must be a count, and INQUEST_FUZZ_SEED a whole number.");
}
fc.configureGlobal({ numRuns: Number(runs || 100), seed: Number(seed || (runs ? Date.now() % 2 ** 31 : 1)) });
if (runs) vi.setConfig({ testTimeout: 0 });
