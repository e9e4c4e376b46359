import { sha256 } from "./hash.js";
import { KeyTable } from "./key-table.js";

/** The normal quantile of a two-sided 95% interval. */
const Z_95 = 1.959963984540054;

export interface Rate {
  n: number;
  positives: number;
  clusters: number;
  rate: number;
  /** The 95% Wilson interval at the effective sample size. */
  interval: [number, number];
}

/** All that a rate depends on. The last three are sums over clusters, each of m members of which y are positive. */
export interface RateSums {
  n: number;
  positives: number;
  clusters: number;
  sumMM: number;
  sumMY: number;
  sumYY: number;
}

/** `n` need not be whole. */
export function wilsonInterval(rate: number, n: number): [number, number] {
  const pull = Z_95 ** 2 / n;
  const centre = (rate + pull / 2) / (1 + pull);
  const half = (Z_95 * Math.sqrt((rate * (1 - rate) + pull / 4) / n)) / (1 + pull);
  return [rate === 0 ? 0 : centre - half, rate === 1 ? 1 : centre + half];
}

/** How many independent observations the clusters are worth: from one each, if they are of one size, up to `n`. */
function effectiveSize({ n, positives, clusters, sumMM, sumMY, sumYY }: RateSums): number {
  const least = n ** 2 / sumMM;
  // These cannot show how alike a cluster's members are, so they are taken to be copies.
  if (clusters < 2 || positives === 0 || positives === n) return least;
  const rate = positives / n;
  const squares = Math.max(0, sumYY - 2 * rate * sumMY + rate ** 2 * sumMM);
  const clustered = (squares * clusters) / (clusters - 1) / n ** 2;
  const independent = (rate * (1 - rate)) / (n - 1);
  return Math.min(n, Math.max(least, (n * independent) / clustered));
}

/** Null when nothing was observed. */
export function rateFromSums(sums: RateSums): Rate | null {
  const { n, positives, clusters } = sums;
  if (n === 0) return null;
  const rate = positives / n;
  return { n, positives, clusters, rate, interval: wilsonInterval(rate, effectiveSize(sums)) };
}

/** Counts observations in any order. A cluster takes some tens of bytes, however long its name. */
export class RateTally {
  readonly #clusters = new KeyTable(2);
  readonly #sums: RateSums = { n: 0, positives: 0, clusters: 0, sumMM: 0, sumMY: 0, sumYY: 0 };

  add(cluster: string, isPositive: boolean): void {
    const [key, sums, step] = [sha256(cluster), this.#sums, Number(isPositive)];
    const [m = 0, y = 0] = this.#clusters.get(key) ?? [];
    if (this.#clusters.set(key, [m + 1, y + step])) sums.clusters++;
    sums.n++;
    sums.positives += step;
    sums.sumMM += 2 * m + 1;
    sums.sumMY += (m + 1) * (y + step) - m * y;
    sums.sumYY += step * (2 * y + 1);
  }

  rate(): Rate | null {
    return rateFromSums(this.#sums);
  }
}
