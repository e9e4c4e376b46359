import { join } from "node:path";
import { watchArguments } from "../../core/arguments.js";
import { InputError, messageOf } from "../../core/errors.js";
import { keyOf, randomId } from "../../core/hash.js";
import { definedOnly, type JsonObject } from "../../core/json.js";
import { requirePriced } from "../../jobs/queue/priced.js";
import { type GenerateConfig, samplingOf } from "../../models/config.js";
import { getModel } from "../../models/get-model.js";
import type { Model } from "../../models/model.js";
import type { Price } from "../../models/prices.js";
import { type ModelContext, withScope } from "../../models/scope.js";
import { contextOf, modelOf } from "../../models/settings.js";
import { readRecords } from "../../storage/lines.js";
import { type SpooledSample, selectSamples } from "../datasets/select.js";
import { LIMIT_NAMES, type Limits } from "../limits.js";
import { taskIdOf } from "../log/task-id.js";
import { type EpochReducer, reducerNamed } from "../results/reducers.js";
import { checkReducers } from "../results/score-board.js";
import { checkSandbox } from "../sandboxes/open.js";
import type { SandboxSpec } from "../sandboxes/sandbox.js";
import { infoOf, type Scorer, type ScorerInfo } from "../scorer.js";
import { chain, onlyPrepares, type Solver } from "../solver.js";
import { generate } from "../solvers/generate.js";
import type { TaskDefinition } from "../task.js";
import { checkDefinition } from "../task-check.js";
import { codeKey, fieldsOf, modelKey, type Written } from "./keys.js";
import type { TaskRequest } from "./request.js";
import { requireTargets } from "./targets.js";

export interface KeyedScorer {
  /** Its name in the log. */
  key: string;
  fingerprint: string;
  info: ScorerInfo;
  score: Scorer;
}

export type CheckedSandbox = Awaited<ReturnType<typeof checkSandbox>>;

/** A task that has been built and checked, with its samples chosen. */
export interface PreparedTask {
  request: TaskRequest;
  name: string;
  args: JsonObject;
  /** With the run's settings in it. */
  definition: TaskDefinition;
  models: ModelContext & { model: Model };
  solver: Solver;
  scorers: KeyedScorer[];
  epochs: number;
  reducers?: EpochReducer[];
  limits: Limits;
  /** Of the task's own sandbox and of each that a sample names, by the JSON of its spec. */
  sandboxes: Map<string, CheckedSandbox>;
  /** A file of the chosen samples. */
  spool: string;
  dataset: Awaited<ReturnType<typeof selectSamples>>;
  /** Hashes of all that determines a sample's output, besides the sample itself. */
  determinants: Record<string, string>;
  /** Tasks with one key share their samples. */
  key: string;
  /** What tells it from every other task in its folder. */
  id: string;
}

export interface Preparation {
  scratch: string;
  prices?: Readonly<Record<string, Price>>;
  /** Whether the run's spend is limited. */
  needsPrice: boolean;
  /** Whether calls are to be made, so that keys must be set. */
  willCall: boolean;
  /** The calls are made on workers, which have the keys. */
  isQueued: boolean;
  signal?: AbortSignal;
}

const epochsOf = ({ epochs }: Pick<TaskDefinition, "epochs">) =>
  typeof epochs === "number" ? { epochs } : definedOnly(epochs ?? {});

/** The run's settings win, key by key where they are maps. */
function withSettings(own: TaskDefinition, { settings, modelFor }: TaskRequest): TaskDefinition {
  const layers = [own, definedOnly(settings)];
  const merged = <K extends "config" | "modelRoles" | "metadata">(name: K): TaskDefinition[K] =>
    Object.assign({}, ...layers.map((layer) => layer[name]));
  return {
    ...Object.assign({}, ...layers),
    ...{ config: merged("config"), modelRoles: merged("modelRoles"), metadata: merged("metadata") },
    model: modelFor(own.model),
    epochs: Object.assign({}, ...layers.map(epochsOf)),
    tags: [...new Set(layers.flatMap(({ tags = [] }) => tags))],
  };
}

function modelsOf(
  { model: named, modelRoles, config = {} }: TaskDefinition,
  { prices }: Preparation,
): PreparedTask["models"] {
  if (!named)
    throw new InputError(
      "No model is named. Pass --model PROVIDER/NAME (such as openai/gpt-5-mini), or set INQUEST_MODEL.",
    );
  const own = modelOf(named);
  const model = getModel(own, { config: { ...config, ...own.config } });
  const { "": ownPrice, ...others } = prices ?? {};
  // A grader gets the task's connection settings, and not its temperature or system message.
  const transport: GenerateConfig = Object.fromEntries(
    Object.entries(config).filter(([name]) => !(name in samplingOf(config))),
  );
  const all = ownPrice ? { ...others, [model.name]: ownPrice } : others;
  return { ...contextOf({ roles: modelRoles, config: transport, prices: all, cache: false }), model };
}

async function keyedScorers(written: readonly Written<Scorer>[], models: ModelContext): Promise<KeyedScorer[]> {
  const keyed: KeyedScorer[] = [];
  for (const each of written) {
    const info = infoOf(each.value);
    const judges = withScope(models, () => info.models?.())?.map(modelKey);
    const roles = Object.entries(models.roles ?? {}).map(([role, model]) => [role, modelKey(model)]);
    const code = await codeKey(each);
    // As in Inspect, a second "match" is "match1".
    let key = info.name;
    for (let repeat = 1; keyed.some((other) => other.key === key); repeat++) key = `${info.name}${repeat}`;
    keyed.push({ key, info, score: each.value, fingerprint: keyOf([key, code, judges ?? Object.fromEntries(roles)]) });
  }
  return keyed;
}

async function checkedSandboxes(
  own: SandboxSpec | undefined,
  spool: string,
  base: string,
): Promise<PreparedTask["sandboxes"]> {
  const checked: PreparedTask["sandboxes"] = new Map();
  for await (const { sample } of readRecords<SpooledSample>(spool)) {
    const spec = sandboxFor(own, sample.sandbox);
    if (spec && !checked.has(JSON.stringify(spec))) checked.set(JSON.stringify(spec), await checkSandbox(spec, base));
    if (!spec && (sample.files || sample.setup))
      throw new InputError(`Sample ${sample.id} has files or a setup script, and so needs a "sandbox".`);
  }
  return checked;
}

const typeOf = (spec: SandboxSpec): string => (typeof spec === "string" ? spec : "type" in spec ? spec.type : spec[0]);

/** The task's type of sandbox holds for every sample, which may configure it or bring its own if there is none. */
export function sandboxFor(ofTask?: SandboxSpec, ofSample?: SandboxSpec): SandboxSpec | undefined {
  if (!ofTask || !ofSample) return ofTask ?? ofSample;
  return typeof ofSample !== "string" && typeOf(ofSample) === typeOf(ofTask) ? ofSample : ofTask;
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
  const models = modelsOf(definition, preparation);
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

  const spool = join(preparation.scratch, `${randomId()}.jsonl`);
  const { limit, sampleId, sampleShuffle: shuffle } = options;
  const dataset = await selectSamples(definition.dataset, {
    base: source.base,
    spool,
    limit,
    sampleId,
    shuffle,
    signal: preparation.signal,
  });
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
