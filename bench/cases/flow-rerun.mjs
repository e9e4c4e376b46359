import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { loggedVerdicts, outcomeOf, REPLY } from "../evals.mjs";
import { measure } from "../measure.mjs";
import { startModel } from "../model-server.mjs";
import { inquestFlow, inspectFlow, sameInspect, writeSweep } from "../sweep.mjs";
import { ratio } from "../targets.mjs";

const [NATIVE, PYTHON, FLOW] = ["Inquest", "Inquest on Python tasks", "Flow"];
const MARKER = ".inquest-task.json";
/** Flow's store is an index of logs for other sweeps, which a rerun does not need. Nor does it need a live view. */
const FLOW_FLAGS = "--store none --display plain --set options.ctl_server=false --set options.log_realtime=false";

const STARTS = {
  [NATIVE]: (spec, { env }) => ({
    command: inquestFlow("run", spec, "--display", "none"),
    // A rerun has the task file as the first run compiled it. No reply is ever cached for an evaluation.
    env: { ...env, INQUEST_CACHE_DIR: join(dirname(spec), "cache") },
  }),
  [PYTHON]: (spec, { env }) => ({
    command: inquestFlow("run", spec, "--display", "none"),
    env: { ...env, ...sameInspect() },
  }),
  [FLOW]: (spec, { env }) => ({ command: inspectFlow("run", spec, ...FLOW_FLAGS.split(" ")), env }),
};

const logsOf = (spec) => join(dirname(spec), "logs");
const keyOf = (flat) =>
  createHash("sha256")
    .update(JSON.stringify(flat, Object.keys(flat).sort()))
    .digest("hex")
    .slice(0, 32);

/**
 * Gives Inquest the logs that Flow wrote, since finishing Python tasks itself would take a process for each. The one
 * task that it did finish shows how their folders are named. If that went wrong, the rerun would make calls.
 */
function copyLogs(from, to) {
  const [finished] = readdirSync(to).filter((name) => name.startsWith("sums-"));
  const marker = JSON.parse(readFileSync(join(to, finished, MARKER), "utf8"));
  rmSync(join(to, finished), { recursive: true });
  for (const [name, header] of Object.entries(JSON.parse(readFileSync(join(from, "logs.json"), "utf8")))) {
    const determinants = { ...marker.determinants, arguments: keyOf(header.eval.task_args) };
    const folder = join(to, `sums-${keyOf(determinants).slice(0, 16)}`);
    mkdirSync(folder);
    writeFileSync(join(folder, MARKER), JSON.stringify({ ...marker, determinants }));
    copyFileSync(join(from, name), join(folder, basename(name)));
  }
}

async function input({ scale, folder, only, atEnd }) {
  const model = await startModel({ reply: REPLY, delay: 0 }, atEnd);
  const write = (name, size) =>
    writeSweep(join(folder, name.replaceAll(" ", "-")), name === NATIVE ? "ts" : "py", size, model.name);
  const finish = async (name, size) => {
    const spec = write(name, size);
    await measure(STARTS[name](spec, model), folder);
    return spec;
  };
  const specs = {};
  if (only.test(NATIVE)) specs[NATIVE] = await finish(NATIVE, scale(200));
  if (only.test(FLOW) || only.test(PYTHON)) specs[FLOW] = await finish(FLOW, scale(200));
  if (only.test(PYTHON)) {
    copyLogs(logsOf(specs[FLOW]), logsOf(await finish(PYTHON, 1)));
    specs[PYTHON] = write(PYTHON, scale(200));
  }
  await model.take();
  return { model, specs };
}

const program = (name) => ({
  start: ({ specs, model }) => STARTS[name](specs[name], model),
  async result({ specs, model }) {
    const { outcome } = await outcomeOf(await loggedVerdicts(logsOf(specs[name])), model);
    if (!outcome.endsWith(" 0 calls")) throw new Error(`The rerun of ${name} gave "${outcome}".`);
    return { outcome };
  },
});

// Each program reruns the same tasks in its own language. The third row is Inquest on Flow's own files and logs.
export default {
  input,
  programs: Object.fromEntries([NATIVE, FLOW, PYTHON].map((name) => [name, program(name)])),
  targets: (figures) => [
    ratio(figures, "seconds", FLOW, NATIVE, { least: 10 }),
    ratio(figures, "seconds", FLOW, PYTHON),
  ],
};
