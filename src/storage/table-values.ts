import { InputError } from "../core/errors.js";
import type { Table, TableRow } from "./table.js";

export type CellValue = string | number | boolean;

// A spreadsheet writes TRUE and FALSE in the language of its menus.
const TRUE = ["true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"];
const FALSE = ["false", "falsch", "faux", "falso", "onwaar"];

/** What `TRUE`, `Yes`, `n`, `1` and the like mean where a boolean is wanted. Undefined for any other text. */
export function booleanIn(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  if ([...TRUE, "yes", "y", "t", "1"].includes(word)) return true;
  return [...FALSE, "no", "n", "f", "0"].includes(word) ? false : undefined;
}

const WITH_POINT = /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[,\s'’]\d{3})+)(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,\d+)?(?:e[+-]?\d+)?$/i;

/** The number that the text is with a decimal point, and with a decimal comma. */
function readings(cell: string): { point?: number; comma?: number } {
  const text = cell
    .trim()
    .replace(/^−/, "-")
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"));
  const finite = (digits: string): number | undefined => (Number.isFinite(Number(digits)) ? Number(digits) : undefined);
  return {
    point: WITH_POINT.test(text) ? finite(text.replace(/[,\s'’]/g, "")) : undefined,
    comma: WITH_COMMA.test(text) ? finite(text.replace(/[.\s'’]/g, "").replace(",", ".")) : undefined,
  };
}

/** The number that text such as `10` or `0,5` is, unless it could be two, as `1,234` could. */
export function numberIn(text: string): number | undefined {
  const { point, comma } = readings(text);
  return text.includes(",") && point !== undefined && comma !== undefined ? undefined : (point ?? comma);
}

/** The column's decimal mark, where its other cells leave no doubt. */
function decimalMark(table: Table, column: string): "point" | "comma" | undefined {
  const all = table.rows.map((row) => readings(row.fields[column] ?? ""));
  const point = all.some((reading) => reading.point !== undefined && reading.comma === undefined);
  const comma = all.some((reading) => reading.comma !== undefined && reading.point === undefined);
  return point === comma ? undefined : point ? "point" : "comma";
}

/**
 * Reads one column's cells as booleans (`true`, `FALSE`), numbers (`1.5`, `1,5`, `1,250,000`) or else text. Digits that
 * a number would lose stay text: `007`, or an integer beyond 2^53. A blank cell is undefined.
 */
export function columnValues(table: Table, column: string): (row: TableRow) => CellValue | undefined {
  const mark = decimalMark(table, column);
  return (row) => {
    const text = (row.fields[column] ?? "").trim();
    if (text === "") return undefined;
    if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
    if (/^0\d/.test(text) || (/^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)))) return text;
    const { point, comma } = readings(text);
    if (point === undefined || comma === undefined || point === comma) return point ?? comma ?? text;
    if (mark) return mark === "point" ? point : comma;
    // Semicolons are the sign of a locale in which 1.234 may be over a thousand.
    if (text.includes(".") && table.delimiter !== ";") return point;
    const [small, large] = text.includes(".") ? [point, comma] : [comma, point];
    throw new InputError(
      `${table.path}:${row.line}  "${text}" in column "${column}" could be ${small} or ${large}. ` +
        `Write ${small.toFixed(4)} or ${large}.`,
    );
  };
}
