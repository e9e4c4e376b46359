import { InputError, messageOf } from "../core/errors.js";
import { WriteError } from "./write-fault.js";

/** The store cannot be used. It says nothing about a file's content, so it must never pass for a damaged file. */
export class StorageError extends InputError {}

export class ObjectChanged extends StorageError {
  constructor(location: string) {
    super(`${location} changed while it was being read. Try again once its writer is done.`);
  }
}

/** For a `catch` that passes over damage. */
export function rethrowStorageError(error: unknown): undefined {
  if (error instanceof StorageError || error instanceof WriteError) throw error;
}

/** Why one file is passed over. A fault of the whole store is thrown on, so that it is reported once. */
export function reasonToSkip(error: unknown): string {
  if (!(error instanceof ObjectChanged)) rethrowStorageError(error);
  return messageOf(error);
}

export const isDenied = (error: unknown): boolean =>
  error instanceof StorageError && error.cause instanceof Error && error.cause.name === "AccessDenied";

const TRIES = 3;

/** Starts `read` again if an object is replaced under it. It must be safe to repeat. */
export async function untilUnchanged<T>(read: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof ObjectChanged) || attempt === TRIES) throw error;
    }
  }
}
