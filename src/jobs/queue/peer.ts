import type { Report } from "../thread-protocol.js";
import { Link } from "./link.js";
import { type FromWorker, RUN_GONE, type ToWorker } from "./protocol.js";
import type { Claim, Ticket } from "./ticket.js";

export interface Desk {
  ticket(id: string): Ticket | undefined;
  /** The reply that came as this message of this peer is in its store. */
  onStored(store: string, ordinal: number): void;
  /** A model cannot be used on this worker. Whether others are left to try it. */
  excuse(model: string, reason: string): boolean;
  onLeave(): void;
  warn(message: string): void;
}

interface Held {
  claim: Claim;
  ticket: Ticket;
  /** It met a model that may work elsewhere, so its ticket goes back on the queue. */
  isExcused?: boolean;
}

/** A worker, as the coordinator sees it. */
export class Peer {
  readonly link: Link<FromWorker, ToWorker>;
  name = "";
  state: "loading" | "ready" | "resting" | "refused" | "gone" = "loading";
  readonly #claims = new Map<number, Held>();

  constructor(
    id: string,
    transmit: (packet: string) => void,
    private readonly desk: Desk,
  ) {
    this.link = new Link(id, transmit, (message, ordinal) => this.#receive(message, ordinal));
  }

  #receive(message: FromWorker, ordinal: number): void {
    if (message.type === "hello") this.name = message.name;
    else if (message.type === "ready") this.state = "ready";
    else if (message.type === "bye") this.desk.onLeave();
    else if (message.type === "claim") this.#claim(message);
    else if (message.type === "refused") {
      this.state = "refused";
      this.desk.warn(`Worker ${this.name} refuses the work. ${message.reason}`);
    } else this.#hear(message, ordinal);
  }

  #claim({ id, isAlone, ticket: wanted }: Extract<FromWorker, { type: "claim" }>): void {
    const ticket = this.state === "resting" ? undefined : this.desk.ticket(wanted);
    const send = (message: ToWorker): void => {
      if (message.type === "skip" || message.type === "alone") this.#claims.delete(id);
      this.link.send(message);
    };
    const claim = { id, isAlone, send };
    if (ticket) this.#claims.set(id, { claim, ticket });
    if (ticket) ticket.claim(claim);
    else send({ type: "skip", id });
  }

  #hear(message: Exclude<Extract<FromWorker, { id: number }>, { type: "claim" }>, ordinal: number): void {
    const { id } = message;
    const own = this.#claims.get(id);
    if (message.type === "done" || message.type === "crashed") this.#claims.delete(id);
    if (!own?.ticket.holds(own.claim)) {
      if (message.type === "acquire") this.link.send({ type: "permit", id, permit: message.permit, stop: RUN_GONE });
    } else if (message.type === "done" && own.isExcused) own.ticket.withdraw(own.claim);
    else if (message.type === "done") own.ticket.finish();
    else if (message.type === "crashed") own.ticket.withdraw(own.claim, `On ${this.name}: ${message.message}`);
    else {
      this.#pass(own, message);
      if (message.type === "reply") this.desk.onStored(own.ticket.store, ordinal);
    }
  }

  /** Keeps from the run what an excused claim says of its model, which would stop that model for every worker. */
  #pass(own: Held, report: Report): void {
    if (report.type === "release" && report.attempt.kind === "stop") {
      const { message } = report.attempt.stop;
      if (this.desk.excuse(report.lane.model, message)) {
        own.isExcused = true;
        own.ticket.receive({ ...report, attempt: { kind: "failure", message, final: false } });
        return;
      }
    }
    const isFailure =
      report.type === "stopped" ? report.stop.reason === "model" : report.type === "outcome" && !report.ok;
    if (!own.isExcused || !isFailure) own.ticket.receive(report);
  }

  /** Gives up its claims, and with them its permits. */
  drop(death?: string): void {
    this.state = "gone";
    this.link.close();
    // Those on standby go first, so that none of them is handed a ticket that this worker held.
    const all = [...this.#claims.values()];
    for (const { claim, ticket } of all) if (!ticket.holds(claim)) ticket.withdraw(claim);
    for (const { claim, ticket } of all) ticket.withdraw(claim, death);
    this.#claims.clear();
  }
}
