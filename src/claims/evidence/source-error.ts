import { InputError } from "../../core/errors.js";

/**
 * - `gone`: the source does not exist, or holds nothing that can be cited.
 * - `barred`: it cannot be reached from here, which says nothing against a copy that was stored earlier.
 * - `transient`: a later try may work.
 */
export type SourceFault = "gone" | "barred" | "transient";

/** A source that could not be read. */
export class SourceError extends InputError {
  constructor(
    readonly fault: SourceFault,
    readonly location: string,
    readonly reason: string,
  ) {
    super(`${location}  ${reason}`);
  }
}
