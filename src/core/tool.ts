import type { JsonObject } from "./json.js";

/** A tool as a model sees it. `parameters` is the JSON Schema of an object. */
export interface ToolInfo {
  name: string;
  description: string;
  parameters: JsonObject;
}

/** "any" demands some tool call; a name demands that tool. */
export type ToolChoice = "auto" | "any" | "none" | { name: string };
