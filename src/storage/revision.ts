import { execFile } from "node:child_process";
import { promisify } from "node:util";

export interface Revision {
  type: "git";
  origin: string;
  commit: string;
}

async function git(...args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)("git", args, { timeout: 5000 }).catch(() => ({ stdout: "" }));
  return stdout.trim();
}

/** The commit of the working folder, if it is in a repository. The origin is given without its credentials. */
export async function gitRevision(): Promise<Revision | undefined> {
  const [commit, origin] = await Promise.all([git("rev-parse", "--short", "HEAD"), git("remote", "get-url", "origin")]);
  return commit ? { type: "git", origin: origin.replace(/\/\/[^/]*@/, "//"), commit } : undefined;
}
