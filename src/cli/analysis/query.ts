import { existsSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { withData } from "../../analysis/data.js";
import { InputError } from "../../core/errors.js";
import type { JsonObject, JsonValue } from "../../core/json.js";
import { markdownRow, markdownTable } from "../../core/markdown.js";
import type { Price } from "../../models/prices.js";
import { textCell } from "../../sql/staged-table.js";
import { decodeText } from "../../storage/decode.js";
import type { OutputFlags } from "../flags.js";
import { endAtInterrupt } from "../interrupt.js";
import { EXIT, oneLine, printLines, shortPath, warn } from "../output.js";
import { begun, printCsv, printJsonLines, printJsonList, printTable } from "../rows.js";

type Printer = (names: string[], rows: AsyncIterable<JsonObject>) => Promise<void>;

const WIDEST_CELL = 120;

function shown(value: JsonValue | undefined): string {
  const isFraction = typeof value === "number" && !Number.isInteger(value);
  return isFraction ? String(Number(value.toPrecision(6))) : (textCell(value) ?? "");
}

const asMarkdown: Printer = async (names, rows) => {
  await printLines(markdownTable([names]));
  for await (const row of rows) await printLines([markdownRow(names.map((name) => shown(row[name])))]);
};

const FORMATS = {
  table: (names, rows) => printTable(names, rows, (row) => names.map((name) => oneLine(shown(row[name]), WIDEST_CELL))),
  markdown: asMarkdown,
  md: asMarkdown,
  csv: printCsv,
  jsonl: (_, rows) => printJsonLines(rows),
  json: (_, rows) => printJsonList(rows),
} satisfies Record<string, Printer>;

interface QueryFlags extends OutputFlags {
  logs?: string[];
  scans?: string[];
  price?: Record<string, Price>;
  format?: keyof typeof FORMATS;
}

export async function run(sql: string, given: string[], flags: QueryFlags): Promise<void> {
  const { logs = [], scans, price: prices, format = flags.json ? "json" : "table" } = flags;
  const named = [...given, ...logs];
  const paths = named.length > 0 ? named : (scans ? ["logs"] : ["logs", "scans"]).filter((path) => existsSync(path));
  if (paths.length === 0 && !scans)
    throw new InputError('There is no ./logs or ./scans here. Name a folder: inquest query "SELECT ..." DIR');
  const statement = sql === "-" ? decodeText(await buffer(process.stdin), "Standard input") : sql;
  endAtInterrupt();
  await withData(paths, { scans, prices }, async (data) => {
    const { counts, scans: found } = data.contents;
    for (const { path, reason } of data.skipped) warn(`${shortPath(path)} is left out: ${oneLine(reason, 300)}`);
    if (counts.runs + counts.transcripts + found.length === 0)
      throw new InputError(`There is no log, transcript or scan in ${paths.join(", ")}.`);
    for (const { location, complete } of found) if (!complete) warn(`The scan ${shortPath(location)} is incomplete.`);
    const names: string[] = [];
    await FORMATS[format](names, await begun(data.query(statement, { onColumns: (all) => names.push(...all) })));
    process.exitCode = data.skipped.length > 0 ? EXIT.incomplete : EXIT.done;
  });
}
