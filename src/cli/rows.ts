import { csvLine } from "../core/csv.js";
import { printLines, write } from "./output.js";
import { table } from "./table.js";

const ROWS_ALIGNED_TOGETHER = 1000;

export async function printTable<Row>(
  header: string[],
  rows: AsyncIterable<Row>,
  cellsOf: (row: Row) => string[],
): Promise<void> {
  let batch = [header];
  for await (const row of rows) {
    if (batch.length > ROWS_ALIGNED_TOGETHER) {
      await printLines([...table(batch), ""]);
      batch = [header];
    }
    batch.push(cellsOf(row));
  }
  await printLines(table(batch));
}

export async function printCsv(names: string[], rows: AsyncIterable<Record<string, unknown>>): Promise<void> {
  await write(csvLine(names));
  for await (const row of rows) await write(csvLine(names.map((name) => row[name])));
}

export async function printJsonLines(rows: AsyncIterable<unknown>): Promise<void> {
  for await (const row of rows) await write(`${JSON.stringify(row)}\n`);
}

export async function printJsonList(rows: AsyncIterable<unknown>): Promise<void> {
  let before = "[";
  for await (const row of rows) {
    await write(`${before}\n${JSON.stringify(row)}`);
    before = ",";
  }
  await write(before === "[" ? "[]\n" : "\n]\n");
}

/** Reads the first row now, which raises any error before a header is printed. */
export async function begun<Row>(rows: AsyncGenerator<Row>): Promise<AsyncGenerator<Row>> {
  const first = await rows.next();
  return (async function* () {
    if (first.done) return;
    yield first.value;
    yield* rows;
  })();
}
