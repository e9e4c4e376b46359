import { InputError } from "../../core/errors.js";
import { suggest } from "../../core/suggest.js";
import { sqlName, sqlString } from "../../sql/database.js";
import type { RowFilter, RowSelection } from "../table-query.js";

const NUMBERS = ["epoch", "number"];
export const LINE_COLUMNS = [
  ..."key transcript task sample model label value outcome error_kind explanation target agreement".split(" "),
  ...NUMBERS,
];

function columnNamed(name: string): string {
  if (LINE_COLUMNS.includes(name)) return sqlName(name);
  throw new InputError(`Results have no column "${name}". ${suggest(name, LINE_COLUMNS)}`);
}

/** As JavaScript writes it, with no ".0". */
const textOf = (name: string): string =>
  `coalesce(${NUMBERS.includes(name) ? `regexp_replace(${columnNamed(name)}::VARCHAR, '\\.0$', '')` : columnNamed(name)}, '')`;

function condition({ column, test, value = "" }: RowFilter): string {
  const [cell, text] = [textOf(column), sqlString(String(value))];
  const bound = (operator: string): string =>
    NUMBERS.includes(column) && !Number.isNaN(Number(value))
      ? `${columnNamed(column)} ${operator} '${Number(value)}'::DOUBLE`
      : "false";
  return {
    is: `${cell} = ${text}`,
    "is-not": `${cell} <> ${text}`,
    contains: `contains(lower(${cell}), lower(${text}))`,
    "at-least": bound(">="),
    "at-most": bound("<="),
    set: `${cell} <> ''`,
    unset: `${cell} = ''`,
  }[test];
}

/** The SQL for what `selectRows` keeps. Undefined if that is every row. */
export function whereSql({ search = "", filters = [] }: RowSelection): string | undefined {
  const all = `lower(concat_ws(chr(10), ${LINE_COLUMNS.filter((name) => name !== "number").map(sqlName)}))`;
  const words = search.split(/\s+/).filter(Boolean);
  const conditions = [...filters.map(condition), ...words.map((word) => `contains(${all}, lower(${sqlString(word)}))`)];
  return conditions.join(" AND ") || undefined;
}

export function orderSql({ sort }: RowSelection): string {
  if (!sort) return "n, place";
  const column = columnNamed(sort.column);
  // Runs of digits are padded, so that 9 comes before 10.
  const padded = `regexp_replace(lower(left(nullif(${column}, ''), 80)), '(\\d+)', '00000000000\\1', 'g')`;
  const key = NUMBERS.includes(sort.column) ? column : `regexp_replace(${padded}, '0*(\\d{12,})', '\\1', 'g')`;
  return `${key} ${sort.descending ? "DESC" : "ASC"} NULLS LAST, n, place`;
}
