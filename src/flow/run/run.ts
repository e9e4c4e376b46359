import { InputError } from "../../core/errors.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { taskIdOf } from "../../eval/log/fold-task.js";
import type { PreparedTask } from "../../eval/run/prepare-task.js";
import type { EvalReport } from "../../eval/run/report.js";
import { type RunOptions, runTasks, withPrepared } from "../../eval/run/run-tasks.js";
import { type Survey, surveyTasks } from "../../eval/run/survey.js";
import { LOAD_OPTIONS, type ResolveOptions } from "../load/load-spec.js";
import { expandEnv } from "../record/variables.js";
import { claimLogDir, previewLogDir } from "../resolve/log-dir.js";
import { resolveSpec } from "../resolve/resolve-spec.js";
import type { ResolvedSpec } from "../resolve/resolved.js";
import type { FlowSpec } from "../spec/spec.js";
import { evalSetIdOf, foreignLogs, requireClean, writeManifest, writeRecord } from "./folder.js";
import { requestsOf } from "./requests.js";
import { refuseUnsupportedSpec } from "./unsupported.js";

export interface FlowRunOptions extends ResolveOptions, Omit<RunOptions, "maxTasks"> {}

export interface FlowSurvey extends Survey {
  /** Logs in the folder that are of no task in the spec. */
  foreign_logs: string[];
}

const RUN_OPTIONS = ["maxCost", "maxCalls", "prices", "signal", "onProgress", "onWarning"];

async function withEnv<T>({ env }: ResolvedSpec, work: () => Promise<T>): Promise<T> {
  const values = expandEnv(env);
  const before = Object.keys(values).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, values);
  try {
    return await work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

function refuseRepeats(tasks: readonly PreparedTask[]): void {
  const places = new Map<string, string | undefined>();
  for (const task of tasks) {
    const [id, place] = [taskIdOf(task), task.request.label];
    if (places.has(id)) {
      throw new InputError(
        `${place}  ${task.name} on ${task.models.model.name} is the same task as ${places.get(id)}. ` +
          'Remove one, or use "epochs". A solver of your own needs "params" to tell two of it apart.',
      );
    }
    places.set(id, place);
  }
}

function withTasks<T>(
  spec: ResolvedSpec,
  options: RunOptions & { willCall: boolean },
  use: (tasks: PreparedTask[]) => Promise<T>,
): Promise<T> {
  return withEnv(spec, async () =>
    withPrepared(await requestsOf(spec, options.willCall), options, (tasks) => {
      refuseRepeats(tasks);
      return use(tasks);
    }),
  );
}

async function resolved(owner: string, spec: FlowSpec, options: FlowRunOptions): Promise<ResolvedSpec> {
  const names = [...LOAD_OPTIONS, "baseDir"];
  rejectUnknownOptions(owner, options, [...names, ...RUN_OPTIONS]);
  const result = await resolveSpec(
    spec,
    Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name))),
  );
  for (const warning of result.warnings) (options.onWarning ?? process.emitWarning)(warning);
  refuseUnsupportedSpec(result);
  return result;
}

function survey(spec: ResolvedSpec, options: FlowRunOptions, asRun: boolean): Promise<FlowSurvey> {
  return withTasks(spec, { ...options, willCall: false }, async (tasks) => {
    if (asRun) {
      evalSetIdOf(spec);
      await requireClean(spec, tasks);
    }
    return { ...(await surveyTasks(tasks, spec.log_dir)), foreign_logs: await foreignLogs(spec.log_dir, tasks) };
  });
}

async function execute(planned: ResolvedSpec, options: FlowRunOptions): Promise<EvalReport> {
  const preview = previewLogDir(planned);
  const start = async (spec: ResolvedSpec, tasks: PreparedTask[]): Promise<EvalReport> => {
    const evalSetId = evalSetIdOf(spec);
    await writeRecord(spec, evalSetId);
    await writeManifest(spec.log_dir, evalSetId, tasks);
    const report = await runTasks(tasks, {
      ...options,
      logDir: spec.log_dir,
      evalSetId,
      maxTasks: spec.options.max_tasks,
    });
    await writeManifest(spec.log_dir, evalSetId, tasks, report.tasks);
    return report;
  };
  const calling = { ...options, willCall: true };
  // The folder is claimed only once the sweep is known to be sound, so that a mistake leaves no folder behind.
  return withTasks(preview, calling, async (tasks) => {
    await requireClean(preview, tasks);
    const spec = claimLogDir(planned);
    // Another run took the folder meanwhile, and the tasks may name it.
    return spec.log_dir === preview.log_dir
      ? start(spec, tasks)
      : withTasks(spec, calling, (again) => start(spec, again));
  });
}

/** What a run would reuse, do and cost. Nothing is called or written. */
export function run(spec: FlowSpec, options: FlowRunOptions & { dryRun: true }): Promise<FlowSurvey>;
/** Runs a sweep to completion. Errors and stops are in the report: check `complete`. */
export function run(spec: FlowSpec, options?: FlowRunOptions & { dryRun?: false }): Promise<EvalReport>;
export async function run(
  given: FlowSpec,
  { dryRun, ...options }: FlowRunOptions & { dryRun?: boolean } = {},
): Promise<EvalReport | FlowSurvey> {
  const spec = await resolved("run()", given, options);
  return dryRun ? survey(previewLogDir(spec), options, true) : execute(spec, options);
}

/** How much of a sweep its log folder holds. Nothing is called or written. */
export async function check(given: FlowSpec, options: FlowRunOptions = {}): Promise<FlowSurvey> {
  return survey(await resolved("check()", given, options), options, false);
}
