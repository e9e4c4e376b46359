import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { init } from "../config/init.js";
import { seed } from "./seed.js";

const dir = folder({ "tree.yaml": "claim: A" });
const plant = (colony) => seed({ dir, from: join(dir, "tree.yaml"), colony });
await init({ dir, model: "mockllm/m" });
await plant("first");

test.each(["../x", "/x", "a\0", "-a", "a".repeat(300), "字".repeat(80), "NUL", "First"])(
  "no colony is named %j",
  async (name) => {
    await expect(plant(name)).rejects.toThrow(/cannot name a colony|exists already/);
    expect(readdirSync(join(dir, ".petri/petri-dishes"))).toEqual(["first"]);
  },
);
