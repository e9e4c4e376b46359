/** One comparison of a value with a target. Its kind decides which figures mean something. */
export type Observation = { valid: boolean } & (
  | { kind: "binary"; expected: boolean; actual: boolean }
  | { kind: "numbers"; expected: number; actual: number }
  | { kind: "classes"; expected: string; actual: string /** Other ways to write `actual`. */; names?: string[] }
  | { kind: "checks" }
);

/** Null where its denominator is zero. */
type Ratio = number | null;

interface Agreement {
  compared: number;
  correct: number;
  accuracy: Ratio;
}

interface Retrieval {
  precision: Ratio;
  recall: Ratio;
  f1: Ratio;
}

export interface Counts {
  tp: number;
  fp: number;
  tn: number;
  fn: number;
}

export interface BinaryFigures extends Agreement, Counts, Retrieval {
  kind: "binary";
  specificity: Ratio;
  balanced_accuracy: Ratio;
}

export interface ClassFigures extends Agreement {
  kind: "classes";
  classes: ({ name: string; support: number } & Retrieval)[];
  /** A row for each target and a column for each result, in the order of `classes`. */
  confusion: number[][];
  /** The mean recall of the classes that occur as targets. */
  balanced_accuracy: Ratio;
}

export type Figures =
  | BinaryFigures
  | ClassFigures
  | ({ kind: "numbers"; mean_absolute_error: Ratio } & Agreement)
  | ({ kind: "checks" } & Agreement);

// Past this the values are free text, and the matrix would grow with the square of the cases.
const MAX_CLASSES = 50;

const ratio = (part: number, whole: number): Ratio => (whole === 0 ? null : part / whole);
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function retrieval(tp: number, fp: number, fn: number): Retrieval {
  return { precision: ratio(tp, tp + fp), recall: ratio(tp, tp + fn), f1: ratio(2 * tp, 2 * tp + fp + fn) };
}

function binaryFigures(seen: readonly { expected: unknown; actual: unknown }[], agreement: Agreement): BinaryFigures {
  const count = (expected: boolean, actual: boolean): number =>
    seen.filter((item) => Boolean(item.expected) === expected && Boolean(item.actual) === actual).length;
  const [tp, fp, tn, fn] = [count(true, true), count(false, true), count(false, false), count(true, false)];
  const { precision, recall, f1 } = retrieval(tp, fp, fn);
  const specificity = ratio(tn, tn + fp);
  const balanced_accuracy = recall === null || specificity === null ? null : (recall + specificity) / 2;
  return { kind: "binary", ...agreement, tp, fp, tn, fn, precision, recall, specificity, f1, balanced_accuracy };
}

function classFigures(seen: readonly Extract<Observation, { kind: "classes" }>[], agreement: Agreement): Figures {
  const labels = new Map(seen.flatMap(({ actual, names = [] }) => names.map((name) => [name.toLowerCase(), actual])));
  const pairs = seen.map(({ valid, expected, actual }) => [
    valid ? actual : (labels.get(expected.toLowerCase()) ?? expected),
    actual,
  ]);
  const names = [...new Set(pairs.flat())].sort();
  if (names.length > MAX_CLASSES) return { kind: "checks", ...agreement };

  const confusion = names.map((name) => {
    const results = pairs.filter(([expected]) => expected === name);
    return names.map((column) => results.filter(([, actual]) => actual === column).length);
  });
  const classes = names.map((name, index) => {
    const tp = confusion[index]?.[index] ?? 0;
    const support = sum(confusion[index] ?? []);
    const predicted = sum(confusion.map((row) => row[index] ?? 0));
    return { name, support, ...retrieval(tp, predicted - tp, support - tp) };
  });
  const recalls = classes.flatMap(({ recall }) => recall ?? []);
  return { kind: "classes", ...agreement, classes, confusion, balanced_accuracy: ratio(sum(recalls), recalls.length) };
}

/** Only the share that passed, which observations of any mix of kinds have in common. */
export function passRate(seen: readonly Observation[]): Figures & { kind: "checks" } {
  const correct = seen.filter(({ valid }) => valid).length;
  return { kind: "checks", compared: seen.length, correct, accuracy: ratio(correct, seen.length) };
}

export function figuresOf(seen: readonly Observation[]): Figures {
  const { kind: _kind, ...agreement } = passRate(seen);
  const isAll = (some: readonly Observation[]): boolean => some.length > 0 && some.length === seen.length;
  const numbers = seen.filter((item) => item.kind === "numbers");
  const classes = seen.filter((item) => item.kind === "classes");
  const binary = [
    ...seen.filter((item) => item.kind === "binary"),
    ...numbers.filter(({ expected, actual }) => [expected, actual].every((value) => value === 0 || value === 1)),
  ];
  if (isAll(binary)) return binaryFigures(binary, agreement);
  if (isAll(classes)) return classFigures(classes, agreement);
  if (!isAll(numbers)) return { kind: "checks", ...agreement };
  const distance = sum(numbers.map(({ expected, actual }) => Math.abs(expected - actual)));
  return { kind: "numbers", ...agreement, mean_absolute_error: ratio(distance, numbers.length) };
}
