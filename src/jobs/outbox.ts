/**
 * Gathers messages for another thread, in order. Each post wakes that thread, which costs more than a quick unit's
 * own work, so they go several at a time: when the box is full, or else once this thread has nothing more to add.
 */
export class Outbox<Message> {
  #waiting: Message[] = [];
  #isDue = false;

  constructor(
    private readonly post: (messages: Message[]) => void,
    private readonly capacity: number,
  ) {}

  add(message: Message): void {
    if (this.#waiting.push(message) >= this.capacity) this.flush();
    else if (!this.#isDue) {
      this.#isDue = true;
      setImmediate(() => {
        this.#isDue = false;
        this.flush();
      });
    }
  }

  /** For a message that must not wait. Those before it go first. */
  sendNow(message: Message): void {
    this.#waiting.push(message);
    this.flush();
  }

  flush(): void {
    if (this.#waiting.length > 0) this.post(this.#waiting.splice(0));
  }
}
