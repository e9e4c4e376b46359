import type { Failure } from "./failure.js";

const NUMBER = /^\d+(\.\d+)?$/;

/** How long the server asked us to wait, by header or by the `retryDelay` of Google's RetryInfo. A date is by its clock. */
export function retryAfterMs({ headers, detail }: Failure, now: number): number | undefined {
  const milliseconds = String(headers["retry-after-ms"]);
  if (NUMBER.test(milliseconds)) return Number(milliseconds);
  const after = String(headers["retry-after"]);
  if (NUMBER.test(after)) return Number(after) * 1000;
  // Date.parse alone would take "-1" for a year.
  const date = after.endsWith("GMT") ? Date.parse(after) : Number.NaN;
  if (!Number.isNaN(date)) return Math.max(0, date - (Date.parse(String(headers.date)) || now));
  const delay = detail.includes("RetryInfo") ? /^(\d+(?:\.\d+)?)s$/m.exec(detail)?.[1] : undefined;
  // Google rounds its delay down, so "0s" is no leave to try again at once.
  return Number(delay) * 1000 || undefined;
}
