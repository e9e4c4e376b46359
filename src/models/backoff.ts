/** The wait after some failures in a row: up to half a second, doubling to a minute, spread so that callers part. */
export function backoffMs(earlierFailures: number): number {
  return Math.min(60_000, 500 * 2 ** earlierFailures) * (0.5 + Math.random() / 2);
}
