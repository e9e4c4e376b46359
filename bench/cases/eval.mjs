import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inquestEval, loggedVerdicts, outcomeOf, REPLY, rows, writeLines } from "../evals.mjs";
import { startModel } from "../model-server.mjs";
import { pythonProgram } from "../peers.mjs";
import { OFFLINE, promptfooCommand } from "../promptfoo.mjs";
import { ratio } from "../targets.mjs";

// Inspect writes its usual log, with no display, control server, live buffer or raw calls. It rewrites the log's
// directory at each flush, so it flushes seldom. From 4 to 100 connections, its time is the same.
const inspectScript = (model) => `from inspect_ai import Task, eval
from inspect_ai.dataset import json_dataset
from inspect_ai.scorer import match

eval(
    Task(dataset=json_dataset("rows.jsonl"), scorer=match()), model="${model.name}",
    display="none", score_display=False, ctl_server=False, log_realtime=False, log_model_api=False,
    log_buffer=1000, max_connections=25,
)
`;

const VERDICTS = `const database = new (require("node:sqlite").DatabaseSync)(".promptfoo/promptfoo.db");
const rows = database.prepare("select test_idx, success from eval_results").all();
console.log(JSON.stringify(rows.map((row) => [row.test_idx + 1, row.success === 1])));`;

const fromLogs = async ({ model }, home) => outcomeOf(await loggedVerdicts(join(home, "logs")), model);

export default {
  input: async ({ scale, atEnd }) => ({
    size: scale(10_000),
    model: await startModel({ reply: REPLY, delay: 0 }, atEnd),
  }),
  programs: {
    Inquest: { start: ({ size, model }, home) => inquestEval(size, model, home), result: fromLogs },
    Inspect: {
      start({ size, model }, home) {
        writeLines(join(home, "rows.jsonl"), rows(size));
        writeFileSync(join(home, "run.py"), inspectScript(model));
        return { command: [pythonProgram("python"), "run.py"], env: model.env };
      },
      result: fromLogs,
    },
    promptfoo: {
      start({ size, model }, home) {
        const config = {
          prompts: ["{{input}}"],
          providers: [{ id: "openai:chat:model", config: { apiBaseUrl: model.url, apiKey: "dummy" } }],
          tests: "file://tests.jsonl",
        };
        const test = ({ input, target }) => ({ vars: { input }, assert: [{ type: "contains", value: target }] });
        writeLines(join(home, "tests.jsonl"), rows(size).map(test));
        writeFileSync(join(home, "promptfooconfig.json"), JSON.stringify(config));
        // It writes its usual database. From 1 to 100 connections its time is the same, and it is about 7% less without
        // the scheduler and the debug log. The reply has one digit, so "contains" gives the verdict that match() does.
        const flags = ["--no-cache", "--no-share", "--no-table", "--no-progress-bar", "--max-concurrency", "25"];
        return {
          command: [...promptfooCommand(), "eval", ...flags],
          env: {
            ...OFFLINE,
            LOG_LEVEL: "error",
            PROMPTFOO_DISABLE_DEBUG_LOG: "1",
            PROMPTFOO_DISABLE_ADAPTIVE_SCHEDULER: "1",
          },
          // It ends with 100 when any answer is wrong.
          exitCodes: [0, 100],
        };
      },
      result({ model }, home) {
        const [node] = promptfooCommand();
        return outcomeOf(JSON.parse(execFileSync(node, ["-e", VERDICTS], { cwd: home })), model);
      },
    },
  },
  targets: (figures) => [
    ratio(figures, "seconds", "Inspect", "Inquest", { least: 10 }),
    ratio(figures, "seconds", "promptfoo", "Inquest", { least: 5 }),
  ],
};
