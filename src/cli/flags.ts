import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../core/errors.js";
import type { JsonObject, JsonValue } from "../core/json.js";
import { typedJson } from "../core/typed-json.js";

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const number = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    if (number > Number.MAX_SAFE_INTEGER) throw new InvalidArgumentError("It must have at most 15 digits.");
    if (number >= least) return number;
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

export function amount(text: string): number {
  const number = /\d/.test(text) && !/[box]/i.test(text) ? Number(text.replace(/^\$/, "")) : Number.NaN;
  if (Number.isFinite(number) && number >= 0) return number;
  throw new InvalidArgumentError("It must be a number, 0 or more.");
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export const listIn = (text: string): string[] => text.split(",").flatMap((item) => item.trim() || []);

function typed(text: string): JsonValue {
  const value = typedJson(text);
  // "1.10" would not survive as a number.
  const isRewritten = typeof value === "number" && !Number.isSafeInteger(value) && String(value) !== text;
  return value === undefined || isRewritten ? text : value;
}

/** `NAME=VALUE`, repeatable. A value that is JSON is read as JSON, and any other as text. */
export function pairs(text: string, earlier: JsonObject = {}): JsonObject {
  const [, name, value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name) return { ...earlier, [name]: typed(value) };
  throw new InvalidArgumentError("Write it as NAME=VALUE.");
}

/** Flags of the originals that Inquest lacks, each with what to do instead. They are refused by name. */
export function refuseFlags(command: Command, advice: Record<string, string>): Command {
  for (const [flag, instead] of Object.entries(advice)) {
    const option = new Option(`${flag} [value]`).hideHelp();
    command.addOption(option).on(`option:${option.name()}`, () => {
      throw new InputError(`Inquest does not support ${flag}. ${instead}`);
    });
  }
  return command;
}

export function refuseCommands(parent: Command, advice: Record<string, string>): void {
  for (const [name, instead] of Object.entries(advice)) {
    parent
      .command(name, { hidden: true })
      .allowUnknownOption()
      .allowExcessArguments()
      .helpOption(false)
      .action(() => {
        throw new InputError(`Inquest has no "${name}" command. ${instead}`);
      });
  }
}

export interface OutputFlags {
  json?: boolean;
  debug?: boolean;
}

export function withOutputFlags(command: Command): Command {
  command.optionsGroup("Output:");
  command.option("--json", "print one JSON document on stdout").option("--debug", "show stack traces");
  return refuseFlags(command, {
    "--log-level": "Use --debug for stack traces.",
    "--debug-port": "Run node --inspect on the inquest program.",
  });
}
