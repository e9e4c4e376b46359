/** A spreadsheet runs text that begins like this as a formula, and may trim it first. A plain number is safe. */
const FORMULA = /^(?![-+]?[\d.]+(?:e[-+]?\d+)?$)(?=\s*[=+\-@＝＋－＠]|[\t\r])/i;

/** Text that a spreadsheet shows, and does not run. */
export const withoutFormula = (text: string): string => text.replace(FORMULA, "'");

/** In quotes if it holds any of the usual delimiters, since a reader may guess at another than the file's. */
export const csvField = (text: string): string =>
  /[",;|\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

function cellText(cell: unknown): string {
  if (cell == null) return "";
  return csvField(typeof cell === "string" ? withoutFormula(cell) : JSON.stringify(cell));
}

export const csvLine = (cells: readonly unknown[]): string => `${cells.map(cellText).join(",")}\n`;

/** The text that `withoutFormula` was given. */
export const asWritten = (cell: string): string =>
  cell[0] === "'" && FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell;
