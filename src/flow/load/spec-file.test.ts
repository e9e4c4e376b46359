import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../../../test/support/folders.js";
import { loadSpec } from "./load-spec.js";

const load = (task, rest = "") =>
  loadSpec(join(folder({ "s.yaml": `tasks:\n- name: a/b\n  ${task}\n${rest}` }), "s.yaml"));

test("booleans and numbers are read as people type them, and text stays text", async () => {
  const options = 'options: { limit: "10", log_dir_allow_dirty: Yes, debug_errors: 0 }\nlog_dir_create_unique: off';
  expect(
    await load(
      'sample_id: "10"\n  args: { a: "no" }\n  config:\n    temperature: 0,5\n    system_message: no',
      options,
    ),
  ).toMatchObject({
    tasks: [{ sample_id: "10", args: { a: "no" }, config: { temperature: 0.5, system_message: "no" } }],
    options: { limit: 10, log_dir_allow_dirty: true, debug_errors: false },
    log_dir_create_unique: false,
  });
});

test.each([
  ["args: { cot: no }", 's.yaml:3:11  no could be false or text. Write false, or "no" in quotes.'],
  ["message_limit: 1,234", 'but found "1,234"'],
])("%s is ambiguous", async (task, message) => {
  await expect(load(task)).rejects.toThrow(message);
});
