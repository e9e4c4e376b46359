/** `figure` of program `a` over that of `b`, as a target with a bound of `{ least }` or `{ most }`, if any. */
export function ratio(figures, figure, a, b, bound) {
  const noun = { seconds: "time", bytes: "memory" }[figure];
  return {
    what: `the ${noun} of ${a} over ${b}`,
    of: [a, b],
    value: () => figures[a][figure] / figures[b][figure],
    ...bound,
  };
}
