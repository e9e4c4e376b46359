// Put this at the root of a repository: no spec below it loads while there are uncommitted changes.
import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { defineFlow } from "inquest/flow";

export default defineFlow(({ including }) => {
  for (const folder of Object.keys(including).map(dirname)) {
    const changes = execFileSync("git", ["status", "--porcelain"], { cwd: folder, encoding: "utf8", stdio: "pipe" });
    if (changes) throw new Error(`The repository of ${folder} has uncommitted changes. Commit them first.`);
  }
  return {};
});
