import type { JsonObject } from "../../core/json.js";

/** A type, alone or with its configuration. */
export type SandboxSpec =
  string | readonly [type: string, config: string | JsonObject] | { type: string; config?: string | JsonObject };

export interface ExecOptions {
  /** Its standard input. */
  input?: string;
  cwd?: string;
  env?: Record<string, string>;
  user?: string;
  /** Seconds. */
  timeout?: number;
}

export interface ExecResult {
  success: boolean;
  returncode: number;
  stdout: string;
  stderr: string;
}

/** Where one sample's commands run. A relative path starts from its working folder. */
export interface Sandbox {
  exec(command: readonly string[], options?: ExecOptions): Promise<ExecResult>;
  readFile(path: string): Promise<string>;
  writeFile(path: string, content: string | Uint8Array): Promise<void>;
}
