import { InputError } from "../../core/errors.js";
import type { IdentifiedSample } from "../sample.js";

/** A checked sample, and where it was written. */
export interface Entry<S = IdentifiedSample> {
  place: string;
  sample: S;
}

const SHOWN = 10;

/** Gathers what is wrong with a dataset, so that it can be mended in one go. */
export class Problems {
  readonly #found: string[] = [];

  get any(): boolean {
    return this.#found.length > 0;
  }

  /** Throws once there are as many as a person would read. */
  add(message: string): void {
    this.#found.push(message);
    if (this.#found.length === SHOWN) this.#throw(`The check stopped after ${SHOWN} problems.`);
  }

  /** What `work` gives, or undefined once its InputError is noted. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.add(error.message);
      return undefined;
    }
  }

  /** The items of `source`, up to a fault that it cannot read past. Then throws if anything was wrong. */
  async *through<T>(source: AsyncIterable<T>): AsyncGenerator<T> {
    try {
      yield* source;
    } catch (error) {
      if (!(error instanceof InputError) || this.#found.length % SHOWN === 0) throw error;
      this.add(error.message);
    }
    if (this.any) this.#throw();
  }

  #throw(...more: string[]): never {
    throw new InputError([...this.#found, ...more].join("\n"));
  }
}
