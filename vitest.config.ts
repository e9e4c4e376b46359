import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const project = (name: string, include: string, timeout: number, globalSetup: string[] = []) => ({
  test: {
    name,
    include: [include],
    testTimeout: timeout,
    hookTimeout: timeout,
    setupFiles: ["test/support/setup.ts"],
    globalSetup,
  },
});

export default defineConfig({
  test: {
    // Most tests wait on a child process, so even two cores keep two workers busy.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      project("unit", "src/**/*.test.ts", 30_000),
      project("e2e", "test/e2e/**/*.test.ts", 180_000),
      project("integration", "test/integration/**/*.test.ts", 300_000, ["test/support/python-setup.ts"]),
    ],
  },
});
