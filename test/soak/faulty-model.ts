import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { never } from "../support/project.js";
import { dice, digest } from "./dice.js";

/** Below the default number of retries, so that no call is given up. */
const MOST_FAULTS_OF_A_REQUEST = 2;

const SOON = { "retry-after-ms": "10" };
const MALFORMED = ['{"id":"chatcmpl-1","choices":[{"index":0,"mess', "<html>Bad gateway</html>", "", '{"choices":[]}'];

/** By name: its share of the requests, and the reply. */
const FAULTS = {
  429: [0.04, () => ({ status: 429, headers: SOON })],
  500: [0.04, () => ({ status: 500, headers: SOON })],
  reset: [0.02, () => ({ reset: true })],
  malformed: [0.03, (draw) => ({ status: 200, body: draw.oneOf(MALFORMED) })],
  hung: [0.01, never],
};

/** The pages that a model is shown have a new port in each run, and a review has its date. */
export const gist = ({ prompt }) => digest(prompt.replace(/127\.0\.0\.1:\d+|\d{4}-\d\d-\d\d/g, ""));

/** Gives what `truth` makes of each request, and with a seed, faults in between. It emits "request" and "reply". */
export class FaultyModel extends EventEmitter {
  faults = Object.fromEntries(Object.keys(FAULTS).map((name) => [name, 0]));
  /** By request, the launch that was last sent its true reply. */
  delivered = new Map();
  /** The deliveries that had to be made again. */
  lost = [];
  /** The one that is running. */
  launch;
  #tries = new Map();

  /** `timeout` is how many seconds a run is to wait for one reply. */
  constructor(truth, { seed, timeout = 600 } = {}) {
    super();
    this.truth = truth;
    this.seed = seed;
    this.timeout = timeout;
  }

  #fault(key) {
    const tries = this.#tries.get(key) ?? 0;
    this.#tries.set(key, tries + 1);
    if (this.seed === undefined || tries >= MOST_FAULTS_OF_A_REQUEST) return undefined;
    const draw = dice(this.seed, key, tries);
    let left = draw.fraction();
    for (const [name, [share, reply]] of Object.entries(FAULTS)) {
      left -= share;
      if (left >= 0) continue;
      this.faults[name]++;
      return reply(draw);
    }
    return undefined;
  }

  script = async (request) => {
    const [key, launch] = [`${request.model} ${gist(request)}`, this.launch];
    this.emit("request");
    const fault = this.#fault(key);
    if (fault) return fault;
    // Calls then overlap, and their replies come out of order.
    if (this.seed !== undefined) await sleep(dice(this.seed, key).between(0, 4));
    const earlier = this.delivered.get(key);
    if (earlier) this.lost.push({ ...earlier, model: request.model });
    this.delivered.set(key, { launch });
    this.emit("reply");
    return this.truth(request);
  };
}
