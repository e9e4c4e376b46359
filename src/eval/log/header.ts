import { relative } from "node:path";
import { withoutCredentials } from "../../core/credentials.js";
import { definedOnly, type JsonObject } from "../../core/json.js";
import { VERSION } from "../../core/version.js";
import { describe } from "../../jobs/fingerprint.js";
import type { GenerateConfig } from "../../models/config.js";
import type { Model } from "../../models/model.js";
import { specOf } from "../../models/settings.js";
import type { PreparedTask } from "../run/prepare-task.js";
import { stepOf } from "../solver.js";

const snakeKeys = (record: object): object =>
  Object.fromEntries(
    Object.entries(record).map(([name, value]) => [
      name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      value,
    ]),
  );

const plain = (value: object): JsonObject => withoutCredentials(describe(value).data as JsonObject);

/** Inspect's reader takes only whole seconds. */
const whole = (seconds: number | undefined): number | undefined => seconds && Math.ceil(seconds);

function loggedModel(model: Model): { model: string; config: GenerateConfig; base_url?: string; args: JsonObject } {
  const { config = {}, base_url, args = {} } = specOf(model);
  const timeouts = { timeout: whole(config.timeout), attempt_timeout: whole(config.attempt_timeout) };
  return {
    model: model.name,
    config: plain({ ...config, ...timeouts }),
    base_url,
    args: withoutCredentials(args, true),
  };
}

/** The parts of a log's header that say what was run. They are the same whenever that is run again, with no key in them. */
export function describeTask(task: Omit<PreparedTask, "id">) {
  const { name, definition, models, dataset, epochs, reducers, limits, request } = task;
  const { options, source } = request;
  const { model, config, base_url, args } = loggedModel(models.model);
  const [sandbox] = definition.sandbox ? task.sandboxes.values() : [];
  const settings = {
    ...{
      limit: options.limit,
      sampleId: options.sampleId,
      sampleShuffle: options.sampleShuffle,
      retryOnError: options.retryOnError,
    },
    ...{
      epochs,
      epochsReducer: reducers?.map((reducer) => reducer.name) ?? ["mean"],
      ...limits,
      timeLimit: whole(limits.timeLimit),
    },
    ...{ failOnError: definition.failOnError ?? true, continueOnFail: definition.continueOnFail ?? false },
  };
  return {
    eval: {
      task: name,
      task_version: definition.version ?? 0,
      task_file: source.origin && relative(".", source.origin.file),
      task_display_name: name,
      task_description: definition.description,
      task_attribs: {},
      task_args: plain(task.args),
      task_args_passed: plain(task.args),
      tags: definition.tags,
      metadata: definition.metadata,
      dataset: {
        name: dataset.name,
        location: dataset.location,
        samples: dataset.total,
        sample_ids: dataset.ids,
        shuffled: dataset.shuffled,
      },
      sandbox: sandbox && { type: sandbox.type, config: typeof sandbox.config === "string" ? sandbox.config : null },
      ...{ model, model_generate_config: config, model_base_url: base_url, model_args: args },
      model_roles: Object.fromEntries(
        Object.entries(models.roles ?? {}).map(([role, each]) => [role, loggedModel(each)]),
      ),
      config: snakeKeys(definedOnly(settings)),
      scorers: task.scorers.map(({ info }) => ({
        name: info.name,
        options: snakeKeys(plain(info.params)),
        metrics: (definition.metrics ?? info.metrics).map((metric) => ({ name: metric.name })),
      })),
    },
    plan: {
      name: "plan",
      steps: (stepOf(task.solver).members ?? []).map(stepOf).map((step) => {
        const params = snakeKeys(plain(step.params));
        return { solver: step.name, params, params_passed: params };
      }),
      config,
    },
    tags: definition.tags ?? [],
    metadata: definition.metadata ?? {},
  };
}

export const PACKAGES = { inquest: VERSION };
