import { connect as connectCells } from "../../claims/connect.js";
import { InputError } from "../../core/errors.js";
import type { OutputFlags } from "../flags.js";
import { printJson, printLines } from "../output.js";
import { askLine, mayAsk } from "./terminal.js";

export async function connect(
  first: string | undefined,
  second: string | undefined,
  flags: OutputFlags,
): Promise<void> {
  if (second === undefined && !mayAsk(flags))
    throw new InputError("Name both cells: inquest claims connect CELL DEPENDENCY");
  const cell = first ?? (await askLine("The cell that depends:"));
  const connection = await connectCells({ cell, dependsOn: second ?? (await askLine("The cell that it depends on:")) });
  const { cell_id, depends_on, created } = connection;
  return flags.json
    ? printJson(connection)
    : printLines([`${cell_id} ${created ? "now" : "already"} depends on ${depends_on}.`]);
}
