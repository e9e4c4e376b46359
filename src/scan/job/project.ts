import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { anchored, mergeSettings } from "./layers.js";
import { checkSettings, type ScanSettings } from "./settings.js";

const PROJECT_FILES = ["scout.yaml", "scout.local.yaml"];

/** The defaults of the working folder: the environment's, then its project files'. */
export async function projectSettings(warn: (message: string) => void): Promise<ScanSettings> {
  const { env } = process;
  const fromEnvironment = {
    model: env.INQUEST_MODEL || env.SCOUT_SCAN_MODEL || undefined,
    transcripts: env.SCOUT_SCAN_TRANSCRIPTS || undefined,
    scans: env.SCOUT_SCAN_SCANS || env.SCOUT_SCAN_RESULTS || undefined,
  };
  const layers = [anchored(checkSettings("The environment", fromEnvironment))];
  for (const name of PROJECT_FILES.filter(existsSync)) {
    const { readYamlJob } = await import("./yaml-job.js");
    layers.push(await readYamlJob(resolve(name), warn));
  }
  return mergeSettings(...layers);
}
