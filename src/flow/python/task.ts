import type { Price } from "../../models/prices.js";
import type { Entry, SentModel } from "./entry.js";
import type { Interpreter } from "./interpreter.js";

/** One model at one endpoint, under one key. */
export interface PythonLane {
  model: string;
  endpoint: string;
  account: string;
}

/** What the driver found when it built a task. */
export interface Built {
  /** Names this task alone, where the spec may name its whole file. */
  source: string;
  name: string;
  /** Those that it takes. */
  args: Record<string, unknown>;
  model: SentModel;
  lane: PythonLane;
  roles: Record<string, PythonLane[]>;
  /** Hashes of files, or versions of packages: for the task, then for each solver and scorer of the spec. */
  code: string[][];
  /** A hash of its dataset's file. */
  data: string | null;
  samples: number;
  prompt_characters: number;
}

/** What the newest log in a task's folder holds. Counts are of the samples that are wanted, in all epochs. */
export interface Standing {
  log: string | null;
  status: "started" | "success" | "cancelled" | "error" | null;
  complete: boolean;
  done: number;
  errors: number;
  /** Samples that are done and no longer wanted. */
  beyond: number;
  unscored: number;
  limited: number;
  refused: number;
  cut_off: number;
  calls: number;
  error?: string | null;
  metrics: Record<string, Record<string, number>>;
  tokens: Record<string, { total: number; output: number }>;
}

export interface PythonTask extends Built {
  place: string;
  python: Interpreter;
  entry: Entry;
  /** By name, a hash of each thing that its results rest on. */
  determinants: Record<string, string>;
  folder: string;
  standing: Standing;
  variant?: string;
  prices: Readonly<Record<string, Price>>;
}
