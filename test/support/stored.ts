import { cpSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./cli.js";
import { folder } from "./folders.js";

/** The endpoint is part of what the samples are keyed by. Give it only with `--max-calls 0`, so that none calls it. */
export const STORED_ENDPOINT = { LOCAL_BASE_URL: "http://127.0.0.1:18431/v1", LOCAL_API_KEY: "dummy" };

/** A copy of a project as the first release left it. Its files are never written again. */
export function stored(part = ".") {
  const home = folder();
  cpSync(join(ROOT, "test/fixtures/version-1", part), home, { recursive: true });
  return home;
}
