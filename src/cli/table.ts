import { printableLine } from "../core/text.js";

const NUMERIC = /^([-+$]?[\d.,]+%?|-|)$/;

/** Aligned lines for rows of cells, the first row being the header. Columns of numbers align right. */
export function table(given: string[][]): string[] {
  const rows = given.map((row) => row.map(printableLine));
  const columns = (rows[0] ?? []).map((_, index) => {
    const cells = rows.map((row) => row[index] ?? "");
    return {
      width: cells.reduce((widest, cell) => Math.max(widest, cell.length), 0),
      right: index > 0 && cells.slice(1).every((cell) => NUMERIC.test(cell)),
    };
  });
  return rows.map((row) =>
    columns
      .map(({ width, right }, index) => (row[index] ?? "")[right ? "padStart" : "padEnd"](width))
      .join("  ")
      .trimEnd(),
  );
}
