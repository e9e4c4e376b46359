import type { JsonObject } from "../../core/json.js";
import type { LogFormat } from "../../transcripts/inspect/write-log.js";
import type { Scorer } from "../scorer.js";
import type { Solver } from "../solver.js";
import type { TaskSettings } from "../task.js";
import type { TaskSource } from "../task-source.js";
import type { Written } from "./keys.js";

/** How a task is run. None of these changes what a sample gives. */
export interface TaskOptions {
  /** A count, or a range that leaves out its end. */
  limit?: number | readonly [start: number, stop: number];
  sampleId?: string | number | readonly (string | number)[];
  sampleShuffle?: boolean | number;
  /** How often a sample that fails is tried again at once. Defaults to 0. */
  retryOnError?: number;
  /** Seconds before the first such try, doubling each time. */
  retryWait?: number;
  /** Samples in flight for each model. Defaults to its connections. */
  maxSamples?: number;
  maxSandboxes?: number;
  /** `false` leaves each sandbox as it was, to look into. */
  sandboxCleanup?: boolean;
  /** `false` runs no scorer. */
  score?: boolean;
  logFormat?: LogFormat;
}

/** One task to run, with all that the caller says about it. */
export interface TaskRequest {
  source: TaskSource;
  /** Starts its error messages. */
  label?: string;
  /** Requests that hold the same object share it, and each task takes the arguments that it knows. */
  args: JsonObject;
  /** The version that the task must have. */
  version?: number | string;
  /** Over the task's own. */
  settings: Omit<TaskSettings, "solver" | "scorer" | "model">;
  /** The model to evaluate, given the task's own. */
  modelFor(own: TaskSettings["model"]): TaskSettings["model"];
  solvers?: readonly Written<Solver>[];
  scorers?: readonly Written<Scorer>[];
  options: TaskOptions;
}
