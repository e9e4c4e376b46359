import type { JsonObject } from "../core/json.js";
import type { FlowSpec } from "./spec/spec.js";

export interface FlowContext<Vars = JsonObject> {
  /** The values of `--var`. */
  vars: Vars;
  /** By path, the specs that include this one, outermost first. The outermost has the command's overrides. */
  including: Record<string, FlowSpec>;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a guard need not return.
type Built = FlowSpec | void;
export type FlowBuilder<Vars = JsonObject> = (context: FlowContext<Vars>) => Built | Promise<Built>;

/** A spec file's default export. A function may throw, to stop the specs that include it. */
export function defineFlow(spec: FlowSpec): FlowSpec;
export function defineFlow<Vars = JsonObject>(build: FlowBuilder<Vars>): FlowBuilder<Vars>;
export function defineFlow(definition: unknown): unknown {
  return definition;
}
