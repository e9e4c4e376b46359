import { statSync } from "node:fs";
import { parseEnv } from "node:util";
import { readText } from "../storage/decode.js";

/** Loads `.env` from the working folder. A variable that is already set stays as it is. */
export async function loadEnvFile(): Promise<void> {
  // A Python virtual environment may have this name too.
  if (!statSync(".env", { throwIfNoEntry: false })?.isFile()) return;
  for (const [name, value] of Object.entries(parseEnv(await readText(".env")))) process.env[name] ??= value;
}
