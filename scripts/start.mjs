// `npm start` scans the shipped example; `npm start -- ARGS` runs any command.
import "./build.mjs";

if (process.argv.length > 2) {
  // npm runs scripts in the package's folder, but paths are typed relative to the user's.
  process.chdir(process.env.INIT_CWD ?? ".");
} else {
  process.argv.push("scan", "examples/scan/scanners.ts", "-T", "examples/scan/logs");
}
await import("../dist/cli/main.js");
