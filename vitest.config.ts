import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** A long file that starts last leaves the other cores idle. */
const FIRST = [
  /install\.test/,
  /python-tasks/,
  /python-/,
  /scoring\.test/,
  /\/integration\//,
  /\/e2e\/(eval-|manual)/,
  /\/e2e\//,
  /./,
];

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification) => FIRST.findIndex((pattern) => pattern.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const project = (name: string, include: string[], timeout: number, globalSetup: string[] = []) => ({
  test: {
    name,
    include,
    testTimeout: timeout,
    hookTimeout: timeout,
    setupFiles: ["test/support/setup.ts"],
    globalSetup,
  },
});

export default defineConfig({
  test: {
    // Tests wait on timers and the disk, which leaves room for one worker more than there are cores.
    maxWorkers: Math.min(availableParallelism() + 1, 12),
    sequence: { sequencer: LongestFirst },
    projects: [
      project("unit", ["src/**/*.test.ts", "test/fuzz/**/*.test.ts"], 30_000),
      project("e2e", ["test/e2e/**/*.test.ts"], 180_000),
      project("integration", ["test/integration/**/*.test.ts"], 300_000, ["test/support/python-setup.ts"]),
    ],
  },
});
