import type { Command } from "commander";
import { refuseCommands, refuseFlags, withOutputFlags } from "../flags.js";
import { withSpecFlags } from "./spec-flags.js";

export function addFlow(parent: Command): void {
  const flow = parent.command("flow").description("sweeps of evaluations, from a spec");

  const config = withSpecFlags(flow.command("config").description("print a spec with its includes and overrides"));
  withOutputFlags(refuseFlags(config, { "--display": "This command shows no progress." }))
    .option("--resolve", "apply the defaults too, and show each task's final settings")
    .action(async (file, flags) => (await import("./config.js")).config(file, flags));

  refuseCommands(flow, {
    store: "Results are reused from the log folder alone.",
    step: "Use inquest scan to scan logs.",
    list: "Use inspect list logs.",
  });
}
