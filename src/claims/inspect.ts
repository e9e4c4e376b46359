import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { promisify } from "node:util";
import { messageOf } from "../core/errors.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { Model } from "../models/model.js";
import { findExecutable, programOf } from "../models/providers/claude-code/command.js";
import { readConfig } from "./config/config.js";
import { type DishOptions, dishFolder } from "./dish/dish.js";
import { Run } from "./run.js";

export interface Prerequisite {
  name: string;
  ok: boolean;
  detail: string;
}

async function tried(name: string, test: () => Promise<string>): Promise<Prerequisite> {
  try {
    return { name, ok: true, detail: await test() };
  } catch (error) {
    return { name, ok: false, detail: messageOf(error) };
  }
}

async function claudeChecks({ name, parts }: Model): Promise<Prerequisite[]> {
  const { executable } = programOf(name, parts.args);
  const claude = (args: string[], advice: string): Promise<string> =>
    promisify(execFile)(findExecutable(executable) ?? executable, args, { cwd: tmpdir(), timeout: 20_000 }).then(
      ({ stdout }) => stdout.trim(),
      () => Promise.reject(new Error(advice)),
    );
  const login = () => claude(["auth", "status"], "Claude Code is not logged in. Run: claude auth login");
  return [
    await tried("claude", () => claude(["--version"], "claude --version failed. Install Claude Code again.")),
    await tried("login", () => login().then(() => "Logged in.")),
  ];
}

/** Checks what `grow` needs, with or without a dish. It changes nothing and calls no model. */
export async function inspect(
  options: DishOptions & { model?: string } = {},
): Promise<{ ok: boolean; checks: Prerequisite[] }> {
  rejectUnknownOptions("inspect()", options, ["dir", "model"]);
  const folder = dishFolder(options.dir);
  const checks: Prerequisite[] = [{ name: "node", ok: true, detail: process.version }];
  let run: Run | undefined;
  const settings = await tried("settings", async () => {
    const warnings: string[] = [];
    run = new Run(await readConfig(folder), { model: options.model, onWarning: (message) => warnings.push(message) });
    return [existsSync(folder) ? folder : "No dish here, so the defaults.", ...warnings].join(" ");
  });
  checks.push(settings);
  const model = run?.models.model;
  if (model) checks.push(await tried("model", async () => (await run?.check()) ?? model.name));
  if (model?.name.startsWith("claude-code/") && checks.at(-1)?.ok) checks.push(...(await claudeChecks(model)));
  return { ok: checks.every(({ ok }) => ok), checks };
}
