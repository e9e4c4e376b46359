import { InputError } from "../../core/errors.js";
import { loadSpec } from "../../flow/load/load-spec.js";
import { check as checkSpec, type FlowSurvey, run as runSpec } from "../../flow/run/run.js";
import { watchTasks } from "../eval/watch.js";
import type { OutputFlags } from "../flags.js";
import type { SpendFlags } from "../model-flags.js";
import { EXIT, notice, printJson, printLines, reserveStdout, warn } from "../output.js";
import { DISPLAYS, type Display } from "../progress.js";
import { sweepLines } from "./report.js";
import { type SpecFlags, specOptions, switchVariable } from "./spec-flags.js";
import { surveyLines } from "./survey.js";

interface RunFlags extends SpecFlags, OutputFlags, SpendFlags {
  dryRun?: boolean;
  display?: string;
  queue?: string;
}

function displayOf(name: string): Display {
  const known = DISPLAYS.find((each) => each === (name === "full" ? "rich" : name));
  if (known) return known;
  throw new InputError(`Inquest does not support the display "${name}". Use full, ${DISPLAYS.join(", ")}.`);
}

const show = (survey: FlowSurvey, { json }: OutputFlags, isDryRun: boolean): Promise<void> =>
  json ? printJson(survey) : printLines(surveyLines(survey, isDryRun));

export async function run(file: string, flags: RunFlags): Promise<void> {
  if (flags.json) reserveStdout();
  const spec = await loadSpec(file, specOptions(flags));
  const { maxCost, maxCalls, price: prices, queue } = flags;
  if (flags.dryRun ?? switchVariable("INSPECT_FLOW_DRY_RUN")) {
    return show(await runSpec(spec, { prices, queue, dryRun: true, onWarning: warn, onNotice: notice }), flags, true);
  }
  const display = displayOf(flags.display ?? (process.env.INSPECT_FLOW_DISPLAY || spec.options?.display) ?? "full");
  await watchTasks(
    { ...flags, display },
    (watching) => runSpec(spec, { maxCost, maxCalls, prices, queue, onNotice: notice, ...watching }),
    sweepLines,
  );
}

export async function check(file: string, flags: SpecFlags & OutputFlags): Promise<void> {
  if (flags.json) reserveStdout();
  const survey = await checkSpec(await loadSpec(file, specOptions(flags)), { onWarning: warn, onNotice: notice });
  process.exitCode = survey.complete ? EXIT.done : EXIT.incomplete;
  return show(survey, flags, false);
}
