/** The user's flags, files or options are wrong. The message says where, what and what to do next. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

export type Parsed<T> = { ok: true; value: T } | { ok: false; problem: string };

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

/** The `code` of a system error, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
