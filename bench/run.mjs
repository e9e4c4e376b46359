import { readdirSync } from "node:fs";
import { parseArgs } from "node:util";
import { caseReport, isMet, machineLine } from "./report.mjs";
import { runCase } from "./run-case.mjs";

const CASES = readdirSync(new URL("cases", import.meta.url)).flatMap((file) => file.match(/^.+(?=\.mjs$)/) ?? []);

function refuse(message) {
  console.error(message);
  process.exit(2);
}

const USAGE = `Usage: npm run bench -- [CASE...] [--runs N] [--once-over SECONDS] [--scale SHARE] [--only PATTERN]
The cases are ${CASES.join(", ")}.`;

function readArguments() {
  const flags = Object.fromEntries(["runs", "once-over", "scale", "only"].map((name) => [name, { type: "string" }]));
  try {
    const { values, positionals } = parseArgs({ allowPositionals: true, options: flags });
    const { runs, "once-over": onceOver = Infinity, scale = 1, only = "" } = values;
    const numbers = {
      runs: runs === undefined ? runs : Number(runs),
      onceOver: Number(onceOver),
      scale: Number(scale),
    };
    return { positionals, options: { ...numbers, only: new RegExp(only, "i") } };
  } catch (error) {
    refuse(`${error.message.split(". ")[0]}.\n${USAGE}`);
  }
}

if (process.argv.includes("--help")) {
  console.log(USAGE);
  process.exit(0);
}

const { positionals, options } = readArguments();
if (process.platform !== "linux") refuse("The benchmark reads memory from /proc, so it needs Linux.");
for (const name of positionals) if (!CASES.includes(name)) refuse(`There is no case "${name}".\n${USAGE}`);
if (!Number.isInteger(options.runs ?? 1) || options.runs < 1) refuse("--runs takes a whole number, 1 or more.");
if (!(options.onceOver >= 0)) refuse("--once-over takes a number of seconds.");
if (!(options.scale > 0 && options.scale <= 1)) refuse("--scale takes a share of the full size, such as 0.1.");

const cases = [];
for (const name of positionals.length > 0 ? positionals : CASES)
  cases.push([name, (await import(`./cases/${name}.mjs`)).default]);
const programsOf = ([, { programs }]) => Object.keys(programs);
const chosen = cases.filter((each) => programsOf(each).some((name) => options.only.test(name)));
if (chosen.length === 0) refuse(`--only fits none of: ${[...new Set(cases.flatMap(programsOf))].join("; ")}.`);

console.log(`${machineLine()}; scale ${options.scale}`);
for (const each of cases) if (!chosen.includes(each)) console.log(`Left out, as --only fits none of it: ${each[0]}`);
for (const [name, definition] of chosen) {
  const result = await runCase(definition, options);
  console.log(caseReport(name, result));
  if (!result.targets.every(isMet)) process.exitCode = 1;
}
