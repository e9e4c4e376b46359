import { expect, test } from "vitest";
import { withoutSecrets } from "./secrets.js";

test("the working folder is no password, though PWD holds it", () => {
  const env = { PWD: "/home/me/project", DB_PWD: "open-sesame" };
  expect(withoutSecrets({ env, text: "/home/me/project/a.py: open-sesame" }).text).toBe(
    "/home/me/project/a.py: <redacted>",
  );
});
