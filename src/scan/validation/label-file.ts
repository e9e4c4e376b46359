import { existsSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { asWritten, csvField, withoutFormula } from "../../core/csv.js";
import { InputError } from "../../core/errors.js";
import { modeOf } from "../../core/statistics.js";
import { localPath } from "../../storage/files.js";
import { withLock } from "../../storage/lock.js";
import { columnKey } from "../../storage/table.js";
import { replaceFile } from "../../storage/write.js";
import { idKey, idsInCell } from "./case.js";
import { holdsTarget } from "./fields.js";
import { readCaseTable } from "./files.js";
import { originIn, seedOf } from "./origin.js";

type Row = Record<string, string>;

const DELIMITERS: Record<string, string> = { ".csv": ",", ".tsv": "\t" };
const READ_AS_A_VALUE = /^(true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\W\d]+)$/i;

/** A spreadsheet turns 007 into 7 and runs =A1, but leaves the list ["007"] as it is. */
function idCell(ids: readonly string[]): string {
  const [id = ""] = ids;
  const isSafe = ids.length === 1 && /^([a-z]|\d\w{15}|[\da-f]{8}-[\da-f]{4}-)/i.test(id) && !/^[\de]+$/i.test(id);
  return isSafe && !READ_AS_A_VALUE.test(id) ? id : `[${ids.map((each) => `"${each}"`).join(",")}]`;
}

/** A CSV or TSV validation file, with its unlabelled rows and the user's own columns. */
export class LabelFile {
  readonly #byId = new Map<string, Row[]>();

  private constructor(
    readonly path: string,
    private readonly delimiter: string,
    private readonly columns: string[],
    private readonly rows: Row[],
  ) {
    for (const row of rows) this.#index(row);
  }

  /** A file that does not exist is empty. */
  static async read(location: string): Promise<LabelFile> {
    const path = localPath(location);
    const usual = DELIMITERS[extname(path).toLowerCase()];
    if (!usual) throw new InputError(`${path}  Labels are written to CSV or TSV. Name a .csv or .tsv file.`);
    if (!existsSync(path)) return new LabelFile(path, usual, [], []);
    const { delimiter, columns, rows } = await readCaseTable(path);
    const cells = rows.map(({ fields }) => fields);
    return new LabelFile(realpathSync(path), delimiter, columns, cells);
  }

  #index(row: Row): void {
    const key = idKey(idsInCell(this.#cell(row, "id")));
    this.#byId.set(key, [...(this.#byId.get(key) ?? []), row]);
  }

  #column(name: string): string | undefined {
    return this.columns.find((column) => columnKey(column) === columnKey(name));
  }

  #cell(row: Row, name: string): string {
    return asWritten(row[this.#column(name) ?? name] ?? "").trim();
  }

  #origin(row: Row): string | undefined {
    return originIn(this.#cell(row, "origin"), () => this.path);
  }

  /** Of the draw that the file records, if it records one. */
  get seed(): number | undefined {
    return modeOf(this.rows.flatMap((row) => seedOf(this.#origin(row)) ?? []));
  }

  get targetColumns(): string[] {
    return this.columns.filter(holdsTarget);
  }

  /** `labels` has the cells that are filled in, by `columnKey`. */
  get(ids: readonly string[]): { origin?: string; labels: Row } | undefined {
    const found = this.#byId.get(idKey(ids))?.map((row) => {
      const filled = this.targetColumns.filter((name) => this.#cell(row, name) !== "");
      const labels = Object.fromEntries(filled.map((name) => [columnKey(name), this.#cell(row, name)]));
      return { origin: this.#origin(row), labels };
    });
    return found?.find(({ labels }) => Object.keys(labels).length > 0) ?? found?.[0];
  }

  /** Adds the row, and any columns, that are not there yet. */
  set(ids: readonly string[], cells: Row): void {
    for (const name of ["id", ...Object.keys(cells)]) if (!this.#column(name)) this.columns.push(name);
    if (!this.#byId.has(idKey(ids))) {
      const row = { [this.#column("id") ?? "id"]: idCell(ids) };
      this.rows.push(row);
      this.#index(row);
    }
    for (const row of this.#byId.get(idKey(ids)) ?? []) {
      for (const [name, text] of Object.entries(cells)) row[this.#column(name) ?? name] = withoutFormula(text);
    }
  }

  text(): string {
    const lines = [this.columns, ...this.rows.map((row) => this.columns.map((name) => row[name]))];
    const text = lines.map((cells) => `${cells.map((cell = "") => csvField(cell)).join(this.delimiter)}\n`).join("");
    // Without the mark, Excel reads UTF-8 in the local code page.
    return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
  }
}

let lastEdit: Promise<unknown> = Promise.resolve();

/** Reads, changes and atomically replaces a file. Edits take turns, so none undoes another. */
export function editLabelFile<T>(location: string, change: (file: LabelFile) => T): Promise<T> {
  const edit = lastEdit.then(() => {
    const folder = dirname(localPath(location));
    mkdirSync(folder, { recursive: true });
    return withLock(folder, async () => {
      const file = await LabelFile.read(location);
      const before = file.text();
      const outcome = change(file);
      const after = file.text();
      if (after !== before) await replaceFile(file.path, (temporary) => writeFileSync(temporary, after));
      return outcome;
    });
  });
  lastEdit = edit.catch(() => {});
  return edit;
}
