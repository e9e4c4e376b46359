import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { startVitest } from "vitest/node";

const JOBS = ["scan", "sweep", "colony"];
const USAGE = `Usage: npm run soak -- [--seed N] [--kills N] [--only ${JOBS.join("|")}]...`;

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    kills: { type: "string", default: "100" },
    only: { type: "string", multiple: true, default: JOBS },
  },
});
if (
  ![values.seed, values.kills].every((text) => /^\d+$/.test(text)) ||
  !values.only.every((job) => JOBS.includes(job))
) {
  console.error(USAGE);
  process.exit(2);
}

await startVitest("test", [], {
  root: fileURLToPath(new URL("../..", import.meta.url)),
  config: false,
  watch: false,
  include: ["test/soak/*.soak.ts"],
  setupFiles: ["test/support/setup.ts"],
  testTimeout: 0,
  disableConsoleIntercept: true,
  provide: { soak: { seed: Number(values.seed), kills: Number(values.kills), only: values.only } },
});
