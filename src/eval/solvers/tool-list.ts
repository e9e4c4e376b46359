import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import type { Tool } from "../tool.js";

export function isTool(value: unknown): value is Tool {
  return isRecord(value) && isRecord(value.info) && typeof value.execute === "function";
}

/** The tools, once each is known to be one and to have a name of its own. */
export function toolList(owner: string, given: readonly unknown[]): Tool[] {
  const names = new Set<string>();
  return given.map((each, index) => {
    if (!isTool(each)) {
      const fix = typeof each === "function" && each.name ? `Write ${each.name}(), or use` : "Make it with";
      throw new InputError(`${owner}: tool ${index + 1} is not a tool. ${fix} tool({ name, description, execute }).`);
    }
    if (names.has(each.info.name)) throw new InputError(`${owner}: two tools are named ${each.info.name}. Rename one.`);
    names.add(each.info.name);
    return each;
  });
}
