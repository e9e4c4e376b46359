import type { Finished, ProcessOptions } from "../../storage/process.js";
import type { IdentifiedSample } from "../sample.js";
import type { ExecOptions } from "./sandbox.js";
import type { SpecParts } from "./spec.js";

export type RunOptions = Omit<ExecOptions, "input"> & Pick<ProcessOptions, "input" | "signal" | "maxBytes">;

/** A started sandbox. Files, events and the types of errors are built on this, once for every provider. */
export interface Machine {
  /** The folder or container, for a person who wants to look inside. */
  location: string;
  /** Throws a SandboxError if it is the machine that failed. */
  run(command: readonly string[], options: RunOptions): Promise<Finished>;
  stop(keep: boolean): Promise<void>;
}

export interface StartOptions {
  base: string;
  sample: IdentifiedSample;
  /** 32 hex digits, the same when a killed run is resumed. Whatever has that name is cleared away first. */
  name: string;
  signal: AbortSignal;
}

export interface Provider {
  /** The config with any default filled in, and what it amounts to, with no paths in it. */
  check(config: SpecParts["config"], base: string): Promise<{ config?: SpecParts["config"]; content: unknown }>;
  start(config: SpecParts["config"], options: StartOptions): Promise<Machine>;
}
