import { messageOf } from "../../core/errors.js";
import { keyOf, randomId } from "../../core/hash.js";
import type { Lane } from "../../models/ledger.js";
import type { UnitRecord } from "../../models/usage.js";
import type { Thread } from "../thread.js";
import type { Report } from "../thread-protocol.js";
import type { Keeper } from "./keeper.js";
import { Link } from "./link.js";
import { type Answer, type FromWorker, RUN_GONE, type ToWorker } from "./protocol.js";
import { namedStop, WORKER_NAME } from "./worker-name.js";

interface Delivery {
  thread: Thread;
  answer(answer: Answer): void;
  replies: { key: string; reply: UnitRecord }[];
  /** Asked for, and not yet answered. */
  permits: Set<number>;
  store?: string;
}

/** A lane's id tells accounts apart, so only its hash travels. JSON has no infinity. */
const publicLane = ({ id, model, connections }: Lane): Lane => ({
  id: keyOf(id),
  model,
  connections: Math.min(connections, Number.MAX_SAFE_INTEGER),
});

function publicReport(report: Report): Report {
  if (report.type === "acquire") return { ...report, lane: publicLane(report.lane) };
  if (report.type === "stopped") return { ...report, stop: namedStop(report.stop) };
  if (report.type !== "release") return report;
  const { attempt } = report;
  const named = attempt.kind === "stop" ? { ...attempt, stop: namedStop(attempt.stop) } : attempt;
  return { ...report, lane: publicLane(report.lane), attempt: named };
}

/** A worker's end of its link to one run: it carries what its thread says to the coordinator, and the answers back. */
export class Relay {
  readonly link: Link<ToWorker, FromWorker>;
  readonly #deliveries = new Map<number, Delivery>();
  #lastClaim = 0;
  #isCut = false;

  constructor(
    private readonly keeper: Keeper,
    transmit: (packet: string) => void,
    private readonly onRest: (isResting: boolean) => void,
  ) {
    this.link = new Link(randomId(), transmit, (message) => this.#receive(message));
    this.link.send({ type: "hello", name: WORKER_NAME });
  }

  #receive(message: ToWorker): void {
    if (message.type === "rest" || message.type === "resume") {
      this.onRest(message.type === "rest");
      return;
    }
    const delivery = this.#deliveries.get(message.id);
    if (message.type === "replay") delivery?.replies.push(message);
    else if (message.type !== "permit") delivery?.answer(message);
    else if (delivery?.permits.delete(message.permit)) delivery.thread.send(message);
  }

  readonly report = (report: Report & { id: number }): void => {
    const { id } = report;
    const delivery = this.#deliveries.get(id);
    if (!delivery?.store) return;
    const ordinal = this.link.send({ ...publicReport(report), id });
    if (report.type === "reply")
      this.keeper.keep(delivery.store, { link: this.link.id, ordinal, key: report.key, reply: report.reply });
    if (report.type === "acquire") delivery.permits.add(report.permit);
    if (this.#isCut) this.#refuseAll(id, delivery);
  };

  #refuseAll(id: number, { permits, answer }: Delivery): void {
    answer({ type: "skip", id });
    for (const permit of permits) this.#receive({ type: "permit", id, permit, stop: RUN_GONE });
  }

  /** Claims a ticket, and runs its task if the coordinator agrees. It fails if the thread dies. */
  async deliver(ticket: string, isAlone: boolean, thread: Thread): Promise<Answer["type"]> {
    if (this.#isCut) return "skip";
    const id = ++this.#lastClaim;
    const delivery: Delivery = { thread, answer() {}, replies: [], permits: new Set() };
    this.#deliveries.set(id, delivery);
    try {
      const answer = await new Promise<Answer>((resolve) => {
        delivery.answer = resolve;
        this.link.send({ type: "claim", id, ticket, isAlone });
      });
      if (answer.type !== "grant") return answer.type;
      delivery.store = answer.store;
      const earlier = delivery.replies.splice(0);
      const units = answer.task.units.map((unit) => ({
        ...unit,
        replies: earlier.filter(({ key }) => key === unit.key).map(({ reply }) => reply),
      }));
      await thread.run(id, { ...answer.task, units });
      this.link.send({ type: "done", id });
      return answer.type;
    } catch (error) {
      this.link.send({ type: "crashed", id, message: messageOf(error) });
      throw error;
    } finally {
      this.#deliveries.delete(id);
    }
  }

  /** No call starts after this. Those in flight go on, and their replies are kept for a resume. */
  cut(): void {
    this.#isCut = true;
    this.link.send({ type: "bye" });
    this.link.close();
    for (const [id, delivery] of this.#deliveries) this.#refuseAll(id, delivery);
  }
}
