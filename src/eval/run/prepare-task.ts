import { watchArguments } from "../../core/arguments.js";
import { InputError, messageOf } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { definedOnly, type JsonObject } from "../../core/json.js";
import { requirePriced } from "../../jobs/queue/priced.js";
import type { Price } from "../../models/prices.js";
import { withScope } from "../../models/scope.js";
import type { Selection } from "../datasets/select.js";
import type { Spools } from "../datasets/spools.js";
import { LIMIT_NAMES, type Limits } from "../limits.js";
import { taskIdOf } from "../log/task-id.js";
import { type EpochReducer, reducerNamed } from "../results/reducers.js";
import { checkReducers } from "../results/score-board.js";
import { chain, onlyPrepares, type Solver } from "../solver.js";
import { generate } from "../solvers/generate.js";
import type { TaskDefinition } from "../task.js";
import { checkDefinition } from "../task-check.js";
import { type KeyedScorer, keyedScorers } from "./keyed-scorers.js";
import { codeKey, fieldsOf, modelKey, type Written } from "./keys.js";
import type { TaskRequest } from "./request.js";
import { requireTargets } from "./targets.js";
import { type CheckedSandbox, checkedSandboxes } from "./task-sandboxes.js";
import { epochsOf, modelsOf, type TaskModels, withSettings } from "./task-settings.js";

/** A task that has been built and checked, with its samples chosen. */
export interface PreparedTask {
  request: TaskRequest;
  name: string;
  args: JsonObject;
  /** With the run's settings in it. */
  definition: TaskDefinition;
  models: TaskModels;
  solver: Solver;
  scorers: KeyedScorer[];
  epochs: number;
  reducers?: EpochReducer[];
  limits: Limits;
  /** Of the task's own sandbox and of each that a sample names, by the JSON of its spec. */
  sandboxes: Map<string, CheckedSandbox>;
  /** A file of the chosen samples, which other tasks may share. */
  spool: string;
  dataset: Selection;
  /** Hashes of all that determines a sample's output, besides the sample itself. */
  determinants: Record<string, string>;
  /** Tasks with one key share their samples. */
  key: string;
  /** What tells it from every other task in its folder. */
  id: string;
}

export interface Preparation {
  spools: Spools;
  prices?: Readonly<Record<string, Price>>;
  /** Whether the run's spend is limited. */
  needsPrice: boolean;
  /** Whether calls are to be made, so that keys must be set. */
  willCall: boolean;
  /** The calls are made on workers, which have the keys. */
  isQueued: boolean;
  signal?: AbortSignal;
}

async function prepare(request: TaskRequest, preparation: Preparation): Promise<PreparedTask> {
  const { source, options } = request;
  const given = { ...source.args, ...request.args };
  const { watched, unused } = watchArguments(given, String(source.build));
  const own = checkDefinition("task()", await source.build(watched as never));
  const args = {
    ...source.madeWith,
    ...Object.fromEntries(Object.entries(given).filter(([name]) => !unused().includes(name))),
  };
  const stray = unused().find((name) => name in source.args);
  if (stray) throw new InputError(`It takes no argument "${stray}".`);
  if (request.version !== undefined && String(request.version) !== String(own.version ?? 0)) {
    throw new InputError(`Its version is ${own.version ?? 0}, not ${request.version}.`);
  }

  const definition = withSettings(own, request);
  const models = modelsOf(definition, preparation.prices);
  const ofTask = <T>(values: T | readonly T[], field: string): Written<T>[] =>
    ([values].flat() as T[]).map((value) => ({
      value,
      origin: own[field as "solver"] ? fieldsOf(source.origin, field) : undefined,
      args,
    }));
  const solvers = [
    ...ofTask(own.setup ?? [], "setup"),
    ...(request.solvers ?? ofTask(own.solver ?? generate(), "solver")),
  ];
  // `chain_of_thought` alone, as specs write it, prepares a prompt that nothing would send.
  if (solvers.every(({ value }) => onlyPrepares(value))) solvers.push({ value: generate() });
  const written = options.score === false ? [] : (request.scorers ?? ofTask(own.scorer ?? [], "scorer"));
  const scorers = await keyedScorers(written, models);
  const limits: Limits = definedOnly(Object.fromEntries(LIMIT_NAMES.map((name) => [name, definition[name]])));
  const { epochs = 1, reducer } = epochsOf(definition);

  const reducers = reducer === undefined ? undefined : [reducer].flat().map(reducerNamed);
  checkReducers(reducers ?? [], epochs);

  const { limit, sampleId, sampleShuffle: shuffle } = options;
  const choice = { base: source.base, limit, sampleId, shuffle, signal: preparation.signal };
  const { spool, dataset } = await preparation.spools.of(definition.dataset, choice);
  await requireTargets(scorers, spool);
  const sandboxes = await checkedSandboxes(definition.sandbox, spool, source.base);
  await withScope(models, async () => {
    for (const model of preparation.willCall
      ? [models.model, ...scorers.flatMap(({ info }) => info.models?.() ?? [])]
      : []) {
      const needsPrice = preparation.needsPrice || (model === models.model && limits.costLimit !== undefined);
      if (!preparation.isQueued) await model.check({ needsPrice });
      else if (needsPrice) await requirePriced(model);
    }
  });

  const name = own.name ?? source.name;
  const { model } = models;
  const determinants = {
    name,
    model: model.name,
    arguments: keyOf(args),
    version: String(own.version ?? 0),
    solver: keyOf(await Promise.all(solvers.map(codeKey))),
    limits: keyOf(limits),
    "model settings or endpoint": modelKey(model),
  };
  const task = {
    ...{ request, name, args, definition, models, scorers, epochs, limits, sandboxes, spool, dataset, determinants },
    solver: chain(solvers.map(({ value }) => value)),
    reducers,
    key: keyOf(determinants),
  };
  return { ...task, id: taskIdOf(task) };
}

/** Builds a task and finds all that is wrong with it, before any call. */
export function prepareTask(request: TaskRequest, preparation: Preparation): Promise<PreparedTask> {
  return prepare(request, preparation).catch((error: unknown) => {
    preparation.signal?.throwIfAborted();
    throw new InputError(
      `${request.label ? `${request.label}  ` : ""}Task ${request.source.name}: ${messageOf(error)}`,
      { cause: error },
    );
  });
}
