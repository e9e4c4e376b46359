// Writes flow.schema.json from the schema that checks specs.
import "./build.mjs";
import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";

const { specJsonSchema } = await import("../dist/flow/spec/json-schema.js");
const root = new URL("..", import.meta.url);
writeFileSync(new URL("flow.schema.json", root), JSON.stringify(specJsonSchema()));
execSync("npx biome format --write flow.schema.json", { cwd: root, stdio: "inherit" });
