import { wilsonInterval } from "../../core/rate.js";
import { student95, studentTails } from "../../core/student.js";

export type Interval = [low: number, high: number];

/** Of values, one for each sample. */
export interface Moments {
  n: number;
  mean: number;
  /** With n - 1. Null for one value. */
  variance: number | null;
}

/**
 * - `higher`, `lower`: `b` differs from `a` by more than noise.
 * - `noise`: the interval holds 0.
 * - `too_few`: so few samples differ that chance alone could make them all lean one way.
 */
type Verdict = "higher" | "lower" | "noise" | "too_few";

export interface Difference {
  /** Null with no shared sample. */
  difference: number | null;
  /** These three are null with fewer than two. */
  stderr: number | null;
  interval: Interval | null;
  p_value: number | null;
  verdict: Verdict;
}

/** Six tosses of a coin are the fewest that all fall alike less than 5% of the time. */
export const FEWEST_FLIPS = 6;

export function errorOf({ n, variance }: Moments): number | null {
  return variance === null ? null : Math.sqrt(variance / n);
}

function studentInterval(moments: Moments): Interval | null {
  const error = errorOf(moments);
  if (error === null) return null;
  const reach = student95(moments.n - 1) * error;
  return [moments.mean - reach, moments.mean + reach];
}

/** `allBinary` is of the samples' means, and `eachBinary` of the epochs that went into them. */
export function scoreInterval(moments: Moments, allBinary: boolean, eachBinary: boolean): Interval | null {
  // Student's interval has no width when every sample passes.
  if (allBinary || (eachBinary && !moments.variance)) return wilsonInterval(moments.mean, moments.n);
  const interval = studentInterval(moments);
  return interval && eachBinary ? [Math.max(0, interval[0]), Math.min(1, interval[1])] : interval;
}

/** From each shared sample's difference, of which `flips` are not 0. */
export function differenceOf(moments: Moments | undefined, flips: number): Difference {
  const [stderr, interval] = moments ? [errorOf(moments), studentInterval(moments)] : [null, null];
  if (!moments || stderr === null || !interval)
    return { difference: moments?.mean ?? null, stderr: null, interval: null, p_value: null, verdict: "too_few" };
  const { n, mean: difference } = moments;
  const p_value = difference === 0 ? 1 : studentTails(difference / stderr, n - 1);
  const side = difference > 0 ? "higher" : "lower";
  const verdict = interval[0] <= 0 && interval[1] >= 0 ? "noise" : flips < FEWEST_FLIPS ? "too_few" : side;
  return { difference, stderr, interval, p_value, verdict };
}
