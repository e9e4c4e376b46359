import { InputError } from "../../core/errors.js";
import { isRecord } from "../../core/json.js";
import { parseJson } from "../../storage/document-json.js";
import { type JsonText, jsonItems, parseItem } from "../../storage/json-items.js";
import { streamTable, type TableOptions, toRow } from "../../storage/table.js";
import type { DataRecord } from "./fields.js";

/** Each gives its record or throws an InputError, so that one bad record does not hide the next. */
export type Records = AsyncIterable<() => DataRecord>;

/** Parses valid JSON again, with the numbers that `keep` picks as their own text. */
function withNumbersAsText(text: string, keep: (digits: string) => boolean): unknown {
  let quoted = false;
  const parsed = parseJson(
    text.replace(/\\.|"|-?\d[\d.eE+-]*/g, (token) => {
      if (token === '"') quoted = !quoted;
      return !quoted && token !== '"' && keep(token) ? `"${token}"` : token;
    }),
  );
  return parsed.ok ? parsed.value : undefined;
}

const losesDigits = (digits: string): boolean => /^-?\d+$/.test(digits) && !Number.isSafeInteger(Number(digits));

function jsonRecord(item: JsonText, path: string): DataRecord {
  const place = `${path}:${item.line}`;
  const parsed = parseItem(item, path);
  const values = /\d{16}/.test(item.text) ? withNumbersAsText(item.text, losesDigits) : parsed;
  if (!isRecord(values)) throw new InputError(`${place}  A record must be an object, such as {"input": "..."}.`);
  const typed = (key: string): unknown => {
    if (![values[key]].flat().some((each) => typeof each === "number")) return values[key];
    const spelt = withNumbersAsText(item.text, () => true);
    return isRecord(spelt) ? spelt[key] : values[key];
  };
  return { place, values, typed };
}

export async function* jsonRecords(path: string): Records {
  for await (const item of jsonItems(path)) yield () => jsonRecord(item, path);
}

export async function* csvRecords(path: string, options: TableOptions): Records {
  for await (const [header, row] of streamTable(path, options)) {
    if (!row) continue;
    yield () => {
      const place = `${path}:${row.line}`;
      const lacking = header.names.slice(row.cells.length).find(Boolean);
      if (lacking) {
        const fix = `Add the cell, even if it is empty, or put quotes around a value that has a line break`;
        throw new InputError(`${place}  This row ends before the column "${lacking}". ${fix}.`);
      }
      const { fields } = toRow(row, header);
      return { place, values: fields, typed: (key) => fields[key] };
    };
  }
}
