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

export const [FEW, MANY] = ["Inquest ×1", "Inquest ×10"];

/** What ten times the input may cost. */
export const growth = (figures) => [
  ratio(figures, "seconds", MANY, FEW, { most: 11 }),
  ratio(figures, "bytes", MANY, FEW, { most: 1.5 }),
  { what: "the larger peak, in MB,", of: [MANY], value: () => figures[MANY].bytes / 1e6, most: 500 },
];
