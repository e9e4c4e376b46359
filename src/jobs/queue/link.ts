const PACKET_CHARACTERS = 1 << 20;

/** The first line of a packet. Each further line is a message. */
interface Header {
  link: string;
  /** How many messages came before the first of this packet. */
  after: number;
  /** How many the sender has received. */
  received: number;
  /** The sender missed some, and wants all after `received` again. */
  gap?: boolean;
  /** The sender has given this link up. */
  end?: boolean;
}

export interface Packet extends Header {
  lines: string[];
}

export function parsePacket(text: string): Packet {
  const [header = "", ...lines] = text.split("\n");
  return { ...(JSON.parse(header) as Header), lines };
}

export const endPacket = (link: string): string => JSON.stringify({ link, after: 0, received: 0, end: true });

/**
 * One end of a conversation in which each message arrives once and in order, though Redis may lose or repeat packets.
 * A message is held until the other end has acted on it.
 */
export class Link<In, Out> {
  received = 0;
  /** Beats since the other end was last heard. */
  silence = 0;
  readonly #unconfirmed: string[] = [];
  #confirmed = 0;
  #sent = 0;
  #gap: "none" | "found" | "told" = "none";
  #flushing?: NodeJS.Immediate;
  #isClosed = false;

  constructor(
    readonly id: string,
    private readonly transmit: (packet: string) => void,
    private readonly deliver: (message: In, ordinal: number) => void,
  ) {}

  /** Gives the message's ordinal. */
  send(message: Out): number {
    if (this.#isClosed) return ++this.#confirmed + this.#unconfirmed.length;
    this.#schedule();
    return this.#confirmed + this.#unconfirmed.push(JSON.stringify(message));
  }

  /** Shows that this end is alive. An empty packet also shows the other end whether the last ones were lost. */
  beat(): void {
    this.silence++;
    if (this.#gap === "told") this.#gap = "none";
    this.#schedule();
  }

  accept({ after, received, gap, lines }: Packet): void {
    this.silence = 0;
    if (received > this.#confirmed) this.#confirmed += this.#unconfirmed.splice(0, received - this.#confirmed).length;
    if (gap) {
      this.#sent = this.#confirmed;
      this.#schedule();
    }
    if (after <= this.received) {
      for (const line of lines.slice(this.received - after))
        if (!this.#isClosed) this.deliver(JSON.parse(line) as In, ++this.received);
    } else if (this.#gap === "none") {
      this.#gap = "found";
      this.#schedule();
    }
  }

  /** Sends what is left, and then no more. */
  close(): void {
    if (this.#flushing) this.#flush();
    this.#isClosed = true;
  }

  #schedule(): void {
    if (!this.#isClosed) this.#flushing ??= setImmediate(() => this.#flush());
  }

  #flush(): void {
    clearImmediate(this.#flushing);
    this.#flushing = undefined;
    this.#sent = Math.max(this.#sent, this.#confirmed);
    const next = (): string | undefined => this.#unconfirmed[this.#sent - this.#confirmed];
    do {
      const header: Header = { link: this.id, after: this.#sent, received: this.received };
      if (this.#gap === "found") [header.gap, this.#gap] = [true, "told"];
      let packet = JSON.stringify(header);
      for (; next() !== undefined && packet.length < PACKET_CHARACTERS; this.#sent++) packet += `\n${next()}`;
      this.transmit(packet);
    } while (next() !== undefined);
  }
}
