import { filesOf, scanFolder } from "../../scan/folder/plan.js";
import { type ResultRow, resultOf } from "../../scan/folder/result-row.js";
import { type ResultsOptions, scanResults } from "../../scan/folder/results.js";
import { COLUMNS } from "../../scan/folder/stored-row.js";
import { plainText } from "../../scan/render/message.js";
import { isFinding, resultsOf } from "../../scan/result.js";
import { readJsonFile } from "../../storage/versioned.js";
import type { OutputFlags } from "../flags.js";
import { oneLine, printLines, shellPath, warn, write } from "../output.js";
import { table } from "../table.js";

type Rows = AsyncIterable<ResultRow>;

const ROWS_ALIGNED_TOGETHER = 1000;

function cellsOf(row: ResultRow): string[] {
  const { transcript_id, scanner_key, label, value, answer, explanation, scan_error, scan_error_type } = row;
  const cites = [...row.message_references, ...row.event_references].map(({ cite, id }) => cite ?? id).join("");
  const said = scan_error === null ? (answer ?? plainText(value)) : `error: ${scan_error_type ?? "unknown"}`;
  const scanner = label === null ? scanner_key : `${scanner_key}: ${label}`;
  return [
    transcript_id,
    oneLine(scanner, 40),
    oneLine(said, 40),
    oneLine(cites, 21),
    oneLine(scan_error ?? explanation ?? "", 120),
  ];
}

async function asTable(rows: Rows): Promise<void> {
  const header = ["Transcript", "Scanner", "Value", "Cites", "Explanation"];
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

function csvLine(cells: readonly unknown[]): string {
  const texts = cells.map((cell) => (cell == null ? "" : plainText(cell)));
  return `${texts.map((text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)).join(",")}\n`;
}

async function asCsv(rows: Rows): Promise<void> {
  // One header serves all scanners, so it has the columns that every scan has.
  const names = [...COLUMNS.keys()].filter((name) => name !== "input" && name !== "scan_events");
  await write(csvLine(names));
  for await (const row of rows) await write(csvLine(names.map((name) => row[name])));
}

async function asJsonLines(rows: Rows): Promise<void> {
  for await (const row of rows) await write(`${JSON.stringify(row)}\n`);
}

async function asJson(rows: Rows): Promise<void> {
  let before = "[";
  for await (const row of rows) {
    await write(`${before}\n${JSON.stringify(row)}`);
    before = ",";
  }
  await write(before === "[" ? "[]\n" : "\n]\n");
}

const FORMATS = { table: asTable, csv: asCsv, jsonl: asJsonLines };

interface ResultsFlags extends ResultsOptions, OutputFlags {
  format?: keyof typeof FORMATS;
  findings?: boolean;
}

export async function results(
  location: string,
  { format = "table", json, scanner, rows, findings }: ResultsFlags,
): Promise<void> {
  const folder = scanFolder(location);
  const all = scanResults(folder, { scanner, rows });
  // Reading the first row raises any error before a header is printed.
  const first = await all.next();
  async function* chosen(): Rows {
    for (let next = first; !next.done; next = await all.next()) {
      if (!findings || resultsOf(resultOf(next.value)).some(isFinding)) yield next.value;
    }
  }
  if (readJsonFile<{ complete?: boolean }>(filesOf(folder).summary)?.complete === false) {
    warn(`This scan is incomplete. See: inquest scan status ${shellPath(folder)}`);
  }
  await (json ? asJson : FORMATS[format])(chosen());
}
