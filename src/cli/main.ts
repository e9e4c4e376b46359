#!/usr/bin/env node
import { inspect } from "node:util";
import { Command, CommanderError } from "commander";
import { codeOf, InputError, keyless, messageOf } from "../core/errors.js";
import { printable } from "../core/text.js";
import { VERSION } from "../core/version.js";
import { lineIn } from "../jobs/error-place.js";
import { addAnalysis } from "./analysis/command.js";
import { addClaims } from "./claims/command.js";
import { loadEnvFile } from "./env-file.js";
import { addEval } from "./eval/command.js";
import { addExample } from "./example/command.js";
import { refuseCommands } from "./flags.js";
import { addFlow } from "./flow/command.js";
import { warnOfGuessedEncodings } from "./guessed-encoding.js";
import { addImport } from "./import.js";
import { complain, EXIT, flushed } from "./output.js";
import { addScan } from "./scan/command.js";
import { addView } from "./view.js";
import { addWorker } from "./worker.js";

function addScoutCommands(parent: Command): void {
  addScan(parent);
  addImport(parent);
  addView(parent);
  refuseCommands(parent, {
    db: "A database needs no index here: pass its folder to -T.",
    trace: "Use --debug for stack traces.",
    info: "Use --version.",
  });
}

function program(): Command {
  const inquest = new Command("inquest")
    .description(
      "Run evaluations of AI systems, scan their transcripts for behaviour, and test claims against evidence.",
    )
    .version(VERSION, "--version")
    .enablePositionalOptions()
    .configureOutput({ outputError: (message, write) => write(printable(keyless(message))) })
    .exitOverride();
  addExample(inquest);
  addScoutCommands(inquest);
  addEval(inquest);
  addFlow(inquest);
  addAnalysis(inquest);
  addClaims(inquest);
  addWorker(inquest);
  addScoutCommands(inquest.command("scout").description("scan and import, under Inspect Scout's names"));
  return inquest;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof Error && error.name === "AbortError") return EXIT.interrupted;
  complain(process.argv.includes("--debug") ? inspect(error) : messageOf(error));
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

let isOver = false;

function end(code = process.exitCode): never {
  isOver = true;
  process.exit(code);
}

process.on("exit", (code) => {
  if (!isOver && code === 0) process.exitCode = report(new Error("Some code called process.exit() before the end."));
});
// A reader that has seen enough, such as `head`, is no fault.
process.stdout.on("error", (error) => end(codeOf(error) === "EPIPE" ? undefined : report(error)));
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => {
  const place = lineIn(error?.stack ?? "");
  const advice = "Nothing awaited or caught it. What is done is kept: mend it, and run or resume again.";
  process.exit(report(place ? new Error(`${place}  ${messageOf(error)}\n${advice}`, { cause: error }) : error));
});
process.once("beforeExit", () =>
  process.exit(report(new Error("Some code awaits a promise that nothing will settle."))),
);

try {
  warnOfGuessedEncodings();
  await loadEnvFile();
  await program().parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
// A timer or socket that users' code left open must not keep the command from ending.
await flushed();
end();
