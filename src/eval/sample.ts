import type { JsonObject } from "../core/json.js";
import type { ChatMessage } from "../core/message.js";
import type { SandboxSpec } from "./sandboxes/sandbox.js";

export interface Sample {
  /** Defaults to its position in the dataset, from 1. */
  id?: string | number;
  input: string | ChatMessage[];
  target?: string | string[];
  choices?: string[];
  metadata?: JsonObject;
  sandbox?: SandboxSpec;
  /** By path in the sandbox: a file or folder to copy, a `data:` URL, or else the text itself. */
  files?: Record<string, string>;
  /** A bash script, or its file, that runs in the sandbox before the solver. */
  setup?: string;
}

/** A sample that has been checked, and has its id. */
export type IdentifiedSample = Sample & { id: string | number };

/** Samples that are read when they are needed. */
export interface Dataset {
  name?: string;
  location?: string;
  /** `base` is the folder of the task's file, which relative paths start from. */
  samples(base: string): AsyncIterable<Sample> | Iterable<Sample>;
}
