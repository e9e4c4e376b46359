/** Lets so many pieces of work run at once, in the order that they came. */
export class Semaphore {
  readonly #waiting: (() => void)[] = [];
  #free: number;

  constructor(size: number) {
    this.#free = size;
  }

  async use<T>(work: () => Promise<T>): Promise<T> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    }
  }
}

/** A semaphore for each name, sized by whoever asks for it first. */
export class Semaphores {
  readonly #byName = new Map<string, Semaphore>();

  use<T>(name: string, size: number, work: () => Promise<T>): Promise<T> {
    const semaphore = this.#byName.get(name) ?? new Semaphore(size);
    this.#byName.set(name, semaphore);
    return semaphore.use(work);
  }
}
