/** Each of these is NaN where it is not defined, as for no values at all. */

export function meanOf(values: readonly number[]): number {
  // Neumaier's compensated sum: a plain one drifts in the digits that get published.
  let [sum, lost] = [0, 0];
  for (const value of values) {
    const next = sum + value;
    lost += Math.abs(sum) >= Math.abs(value) ? sum - next + value : value - next + sum;
    sum = next;
  }
  return (Number.isFinite(sum) ? sum + lost : sum) / values.length;
}

export function medianOf(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return meanOf(sorted.slice(Math.max(0, Math.ceil(sorted.length / 2) - 1), Math.floor(sorted.length / 2) + 1));
}

/** The most frequent item; of several, the one that came first. */
export function modeOf<T>(items: readonly T[], keyOf: (item: T) => unknown = (item) => item): T | undefined {
  const counts = new Map<unknown, { item: T; count: number }>();
  for (const item of items) {
    const entry = counts.get(keyOf(item)) ?? { item, count: 0 };
    entry.count++;
    counts.set(keyOf(item), entry);
  }
  return [...counts.values()].sort((a, b) => b.count - a.count)[0]?.item;
}

/** The sample variance, with n - 1. */
export function varianceOf(values: readonly number[]): number {
  const mean = meanOf(values);
  return (meanOf(values.map((value) => (value - mean) ** 2)) * values.length) / (values.length - 1);
}

/** The standard error of a mean whose values are alike within each cluster (arXiv 2411.00640, with C / (C - 1)). */
export function clusteredErrorOf(clusters: readonly (readonly number[])[]): number {
  const values = clusters.flat();
  const mean = meanOf(values);
  const squares = clusters.map((cluster) => ((meanOf(cluster) - mean) * cluster.length) ** 2);
  return Math.sqrt((meanOf(squares) * clusters.length ** 2) / (clusters.length - 1)) / values.length;
}
