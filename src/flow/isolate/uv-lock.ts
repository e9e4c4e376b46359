import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";

const textOf = (path: string): string => (existsSync(path) ? readFileSync(path, "utf8") : "");

/** Where uv keeps a project's lock: at the root of the workspace whose lock lists it, or else beside it. */
export function lockOf(project: string): string {
  const folder = dirname(project);
  for (let root = folder; root !== dirname(root); ) {
    root = dirname(root);
    if (!/^\[tool\.uv\.workspace\]/m.test(textOf(join(root, "pyproject.toml")))) continue;
    const [lock, member] = [join(root, "uv.lock"), relative(root, folder).replaceAll(sep, "/")];
    if (["editable", "virtual"].some((kind) => textOf(lock).includes(`source = { ${kind} = "${member}" }`)))
      return lock;
  }
  return join(folder, "uv.lock");
}
