// Lints and type-checks the Python driver against the pinned Inspect AI.
import { spawnSync } from "node:child_process";
import { installPython, PYTHON } from "../test/support/python-env.mjs";

const DRIVER = "src/flow/python";
const CHECKS = [
  ["ruff", "check", DRIVER],
  ["ruff", "format", "--check", DRIVER],
  ["mypy", "--config-file", `${DRIVER}/pyproject.toml`, DRIVER],
];

installPython();
for (const check of CHECKS) {
  if (spawnSync(PYTHON, ["-m", ...check], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
