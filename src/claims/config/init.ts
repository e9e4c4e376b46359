import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Document, visit } from "yaml";
import { InputError } from "../../core/errors.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { getModel } from "../../models/get-model.js";
import { checkValue } from "../../storage/document.js";
import { makeFolder } from "../../storage/make-folder.js";
import { discard, temporaryIn } from "../../storage/temporary.js";
import { writing } from "../../storage/write-fault.js";
import { coloniesFolder } from "../dish/colony.js";
import { derive } from "../dish/derived.js";
import { Dish, type DishOptions, dishFolder } from "../dish/dish.js";
import { CONSTITUTION } from "../prompts/constitution.js";
import { configFile, constitutionFile, DEFAULT_MODEL, LIMITS, modelName } from "./config.js";
import { DEBATES, ROSTER, SOURCE_LEVELS } from "./roster.js";
import { CONFIG, CONFIG_VERSION } from "./schema.js";

export interface InitOptions extends DishOptions {
  /** The start of every id in the dish. Defaults to the folder's name. */
  name?: string;
  model?: string;
  maxConcurrent?: number;
  maxIterations?: number;
}

/** The settings of a new dish. It throws if there is one already. */
export function initialSettings(options: InitOptions): Required<Omit<InitOptions, "dir">> {
  const folder = dishFolder(options.dir);
  if (existsSync(folder))
    throw new InputError(`${folder} is a dish already. Its settings are in ${configFile(folder)}.`);
  return {
    name: options.name ?? basename(dirname(folder)),
    model: modelName(options.model ?? (process.env.INQUEST_MODEL || DEFAULT_MODEL)),
    maxConcurrent: options.maxConcurrent ?? LIMITS.max_concurrent,
    maxIterations: options.maxIterations ?? LIMITS.max_iterations,
  };
}

export async function init(options: InitOptions = {}): Promise<{ folder: string; name: string; model: string }> {
  rejectUnknownOptions("init()", options, ["dir", "name", "model", "maxConcurrent", "maxIterations"]);
  const { name, model, maxConcurrent, maxIterations } = initialSettings(options);
  const levels = SOURCE_LEVELS.map((words, index) => [index + 1, words] as const);
  const chosen = {
    name,
    model: { name: getModel(model).name },
    ...LIMITS,
    max_iterations: maxIterations,
    max_concurrent: maxConcurrent,
  };
  checkValue("init()", chosen, CONFIG);
  const yaml = new Document({
    version: CONFIG_VERSION,
    ...chosen,
    agent_tools: ["WebSearch"],
    source_hierarchy: { minimum_terminal_level: 4, levels: new Map(levels) },
    debates: DEBATES,
    agents: Object.fromEntries(ROSTER.map(({ id, ...agent }) => [id, agent])),
  });
  visit(yaml, {
    Seq(_key, list) {
      list.flow = list.toJSON().every((item) => typeof item === "string");
    },
  });

  const folder = dishFolder(options.dir);
  const staged = temporaryIn(dirname(folder));
  try {
    writing(folder, () => {
      makeFolder(coloniesFolder(staged));
      mkdirSync(join(staged, "defaults"));
      writeFileSync(configFile(staged), yaml.toString({ lineWidth: 120, flowCollectionPadding: false }));
      writeFileSync(constitutionFile(staged), CONSTITUTION);
      renameSync(staged, folder);
    });
  } catch (error) {
    // Another process may have made the dish meanwhile.
    initialSettings(options);
    throw error;
  } finally {
    discard(staged);
  }
  await derive(new Dish(options.dir));
  return { folder, name, model };
}
