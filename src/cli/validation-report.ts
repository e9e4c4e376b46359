import type { BinaryFigures, ClassFigures, Figures } from "../scan/validation/figures.js";
import type { ValidationReport } from "../scan/validation/tally.js";
import { table } from "./table.js";

// A wider matrix would wrap. `--json` has it in full.
const MAX_MATRIX_CLASSES = 12;

const figure = (value: number | null): string => (value === null ? "-" : value.toFixed(3));
const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** Ids, classes and reasons come from files and models, so they may hold escape sequences and many lines. */
function brief(text: string, length: number): string {
  const plain = text.replace(/\p{Cc}+/gu, " ");
  return plain.length > length ? `${plain.slice(0, length - 3)}...` : plain;
}

function accuracy({ accuracy, correct, compared }: Figures): string {
  return `accuracy ${figure(accuracy)} (${correct} of ${compared})`;
}

function binaryLines(figures: BinaryFigures): string[] {
  const { tp, fp, tn, fn, precision, recall, specificity, f1 } = figures;
  return [
    ...table([
      ["target \\ result", "true", "false"],
      ["true", String(tp), String(fn)],
      ["false", String(fp), String(tn)],
    ]),
    `precision ${figure(precision)}, recall ${figure(recall)}, specificity ${figure(specificity)}, F1 ${figure(f1)}`,
    `${accuracy(figures)}, balanced accuracy ${figure(figures.balanced_accuracy)}`,
  ];
}

function classLines(figures: ClassFigures): string[] {
  const { classes, confusion } = figures;
  const shown = classes.length <= MAX_MATRIX_CLASSES ? classes.length : 0;
  const names = classes.slice(0, shown).map(({ name }) => brief(name, 14));
  return [
    ...table([
      [shown > 0 ? "target \\ result" : "target", ...names, "precision", "recall", "F1"],
      ...classes.map(({ name, precision, recall, f1 }, index) => [
        brief(name, 40),
        ...(confusion[index] ?? []).slice(0, shown).map(String),
        ...[precision, recall, f1].map(figure),
      ]),
    ]),
    `${accuracy(figures)}, balanced accuracy ${figure(figures.balanced_accuracy)}`,
  ];
}

function figureLines(figures: Figures): string[] {
  switch (figures.kind) {
    case "binary":
      return binaryLines(figures);
    case "classes":
      return classLines(figures);
    case "numbers":
      return [`${accuracy(figures)}, mean absolute error ${figure(figures.mean_absolute_error)}`];
    case "checks":
      return figures.compared > 0 ? [accuracy(figures)] : [];
  }
}

function keyRow(name: string, figures: BinaryFigures): string[] {
  const { tp, fp, tn, fn, precision, recall, specificity, f1, accuracy, balanced_accuracy } = figures;
  const ratios = [precision, recall, specificity, f1, accuracy, balanced_accuracy];
  return [brief(name, 40), ...[tp, fp, tn, fn].map(String), ...ratios.map(figure)];
}

function keyLines({ overall, by_key }: ValidationReport): string[] {
  const keys = Object.entries(by_key);
  const all: [string, Figures][] = keys.length > 1 ? [...keys, ["(all keys)", overall]] : keys;
  const rows = all.flatMap(([name, figures]) => (figures.kind === "binary" ? [keyRow(name, figures)] : []));
  const header = ["key", "TP", "FP", "TN", "FN", "precision", "recall", "specificity", "F1", "accuracy", "balanced"];
  return [
    ...(rows.length > 0 ? table([header, ...rows]) : []),
    ...all.flatMap(([name, figures]) =>
      figures.kind === "binary" ? [] : [`${brief(name, 40)}:`, ...indented(figureLines(figures))],
    ),
  ];
}

export function validationLines(key: string, report: ValidationReport): string[] {
  const { coverage, unmatched_ids, errors } = report;
  const { cases, matched, unmatched, errored } = coverage;
  const id = (parts: string | string[]): string => brief([parts].flat().join("+"), 80);
  const more = unmatched > unmatched_ids.length ? ` and ${unmatched - unmatched_ids.length} more` : "";
  const counted = `${cases} ${cases === 1 ? "case" : "cases"}`;
  return [
    `Validation of ${key}: ${counted}, ${matched} matched, ${unmatched} unmatched, ${errored} errored`,
    ...indented([
      ...(Object.keys(report.by_key).length > 0 ? keyLines(report) : figureLines(report.overall)),
      ...(unmatched > 0 ? [`Unmatched: ${unmatched_ids.map(id).join(", ")}${more}`] : []),
      ...(unmatched === cases ? ["No id matched. Use the ids of the transcripts, messages or events scanned."] : []),
      ...errors.map((error) => `Errored ${id(error.id)}: ${brief(error.reason, 200)}`),
    ]),
  ];
}
