// npm run bench -- [CASE...] [--runs 3] [--once-over SECONDS] [--scale 0.1] [--only PATTERN]
import { readdirSync } from "node:fs";
import { parseArgs } from "node:util";
import { caseReport, isMet, machineLine } from "./report.mjs";
import { runCase } from "./run-case.mjs";

const CASES = readdirSync(new URL("cases", import.meta.url)).flatMap((file) => file.match(/^.+(?=\.mjs$)/) ?? []);

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "3" },
    "once-over": { type: "string", default: "Infinity" },
    scale: { type: "string", default: "1" },
    only: { type: "string", default: "" },
  },
});
const options = {
  runs: Number(values.runs),
  onceOver: Number(values["once-over"]),
  scale: Number(values.scale),
  only: new RegExp(values.only, "i"),
};
if (process.platform !== "linux") refuse("The benchmark reads memory from /proc, so it needs Linux.");
if (!positionals.every((name) => CASES.includes(name))) refuse(`The cases are ${CASES.join(", ")}.`);
if (!Number.isInteger(options.runs) || options.runs < 1) refuse("--runs takes a whole number, 1 or more.");
if (!(options.onceOver >= 0)) refuse("--once-over takes a number of seconds.");
if (!(options.scale > 0 && options.scale <= 1)) refuse("--scale takes a share of the full size, such as 0.1.");

console.log(`${machineLine()}; scale ${options.scale}`);
for (const name of positionals.length > 0 ? positionals : CASES) {
  const result = await runCase((await import(`./cases/${name}.mjs`)).default, options);
  console.log(caseReport(name, result));
  if (!result.targets.every(isMet)) process.exitCode = 1;
}
