import { readFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "../../src/claims/report/check.js";
import { scanFoldersIn } from "../../src/scan/folder/plan.js";
import { scanStatus } from "../../src/scan/folder/status.js";
import { withDatabase } from "../../src/sql/database.js";
import { agreeing, answer, GROW, lab, turnOf } from "../support/dish.js";
import { evalProject, samplesIn } from "../support/evals.js";
import { caseOf, IMPORTS, LOCAL, project, RESUME, upTo } from "../support/project.js";
import { gist } from "./faulty-model.js";

/** Calls in flight to each model. */
export const CONNECTIONS = 4;
const transport = (timeout) => ["--max-connections", `${CONNECTIONS}`, "--timeout", `${timeout}`];
const cacheFlag = (draw) => draw.oneOf(["--cache", "--no-cache"]);
const rowsOf = (sql) =>
  withDatabase(async (database) => {
    const rows = [];
    for await (const row of database.rows(sql)) rows.push(row);
    return rows;
  });

// Each job has `truth`, whose replies quote a hash of the request so that the results show any change in a prompt;
// `make`, which sets up a new folder with work for about `calls` calls; and `folding`, the first files of its fold.

const SCANNERS = `${IMPORTS}
export const odd = llmScanner({ question: "Is it odd?", answer: "boolean" });
export const size = llmScanner({ question: "How large is it?", answer: "numeric" });
export const chain = scanner({}, async ({ transcript_id }) => {
  let said = "";
  for (const step of [1, 2]) said = (await getModel().generate(\`Step \${step} of \${transcript_id}: \${said}\`)).completion;
  return { value: said };
});`;

const scan = {
  folding: /_errors\.jsonl$|\/0\.jsonl$/,
  truth(request) {
    if (request.prompt.startsWith("Step")) return gist(request);
    const n = caseOf(request);
    if (n % 7 === 0 && !request.prompt.includes("Let me think")) return "Let me think.";
    return `[M2] says ${gist(request)}.\nANSWER: ${request.prompt.includes("How large") ? n : ["no", "yes"][n % 2]}`;
  },
  async make(calls, { script, timeout }) {
    const { cwd: dir, server } = await project({ count: Math.ceil(calls / 4), files: { "s.ts": SCANNERS }, script });
    const scans = () => scanFoldersIn(join(dir, "scans"));
    return {
      ...{ dir, env: server.env },
      args: (draw) => [
        ...(scans().length > 0 ? RESUME : ["scan", "s.ts", "-T", "logs", "--model", LOCAL]),
        ...[...transport(timeout), cacheFlag(draw), "--max-processes", draw.oneOf(["1", "1", "1", "2"])],
        // A scan keeps the budget of its last run.
        ...["--max-calls", "1000000"],
      ],
      async results() {
        const { complete, scanners } = await scanStatus(join(dir, "scans"));
        const rows = await rowsOf(`SELECT transcript_id, scanner_key, value, answer, explanation, message_references,
          scan_error FROM read_parquet('${scans()[0]}/*.parquet', union_by_name = true) ORDER BY ALL`);
        const counts = Object.entries(scanners).map(([key, { scans, results, errors }]) => [
          key,
          scans,
          results,
          errors,
        ]);
        return { scans: scans().length, complete, counts, rows };
      },
    };
  },
};

const tasks = (count) => `
  const step = tool({ name: "step", description: "Takes a step.", execute: (_, { state }) =>
    \`Step \${(state.store.steps = (state.store.steps ?? 0) + 1)}.\` });
  export const walk = task({ dataset: rows(${count}), solver: react({ tools: [step] }),
    scorer: [match(), modelGradedQa(), scorer({ name: "steps" }, ({ store }) => ({ value: store.steps }))] });
  const again = solver({ name: "again" }, (state) => {
    state.messages.push({ role: "user", content: "Are you sure?" });
    return state;
  });
  export const talk = task({ dataset: rows(${count}), solver: [systemMessage("Talk."), generate(), again, generate()],
    scorer: modelGradedQa() });`;

const sweepSpec = (timeout) =>
  JSON.stringify({
    log_dir: "logs",
    defaults: { config: { max_connections: CONNECTIONS, attempt_timeout: timeout } },
    tasks: ["walk", "talk"].flatMap((name) =>
      ["a", "b"].map((model) => ({
        name: `./tasks.ts@${name}`,
        model: `openai-api/local/${model}`,
        model_roles: {
          grader: {
            name: `openai-api/local/grader-${model}`,
            config: { max_connections: CONNECTIONS, attempt_timeout: timeout },
          },
        },
      })),
    ),
  });

const sweep = {
  folding: /\/tmp\/inquest-|\.eval$/,
  truth(request) {
    const n = Number(/Q(\d+)/.exec(request.prompt)[1]);
    if (request.model.startsWith("grader")) return `Seen ${gist(request)}.\nGRADE: ${n % 3 ? "C" : "I"}`;
    if (!request.body.tools) return `A${n}, by ${gist(request)}`;
    const isDone = request.messages.filter(({ role }) => role === "tool").length > n % 3;
    const call = isDone
      ? { name: "submit", arguments: { answer: n % 4 ? `A${n}` : "?" } }
      : { name: "step", arguments: {} };
    return { text: gist(request), toolCalls: [call] };
  },
  async make(calls, { script, timeout }) {
    const {
      home: dir,
      server,
      logs,
    } = await evalProject(tasks(Math.ceil(calls / 14)), script, { "sweep.json": sweepSpec(timeout) });
    const path = (name) => join(dir, "logs", name);
    return {
      ...{ dir, env: server.env },
      args: () => ["flow", "run", "sweep.json"],
      async results() {
        const names = logs().filter((name) => name.endsWith(".eval"));
        const listed = JSON.parse(readFileSync(path("eval-set.json"), "utf8")).tasks;
        const found = listed.map(async ({ name, model, task_id }) => ({
          ...{ name, model },
          samples: (await samplesIn(path(names.find((each) => each.includes(task_id))))).map((sample) => ({
            id: sample.task_id,
            error: sample.error,
            messages: sample.messages.map(({ role, content }) => [role, content]),
            calls: sample.events.filter(({ event }) => event === "model").length,
            scores: sample.events.flatMap(({ event, score }) =>
              event === "score" ? [[score.value, score.explanation]] : [],
            ),
          })),
        }));
        return { logs: names.length, tasks: await Promise.all(found) };
      },
    };
  },
};

const KINDS = ["plain", "false", "disputed", "plain", "stubborn"];

const colony = {
  folding: /events\.jsonl$|\.tmp$/,
  truth(request) {
    const turn = turnOf(request);
    const { agent, claim, iteration, verdicts, messages } = turn;
    const url = /http:\/\/\S+\/log/.exec(request.prompt)[0];
    if (agent === "investigator" && messages.length < 3)
      return { toolCalls: [{ name: "fetch_page", arguments: { url } }] };
    const objects =
      agent === "skeptic" && (claim.includes("stubborn") || (claim.includes("disputed") && iteration < 2));
    const said = verdicts.length > 0 ? agreeing(turn, { url }) : {};
    return answer({ ...said, ...(objects && { verdict: "CRITICAL_FLAW_FOUND" }), summary: `Seen ${gist(request)}.` });
  },
  async make(calls, { script, timeout }) {
    const dish = await lab({
      script: async (turn) => ({ raw: await script(turn) }),
      config: (settings) => Object.assign(settings, { max_iterations: 2, max_concurrent: 3 }),
    });
    const leaves = (branch) => upTo(3).map((n) => `Leaf ${branch}.${n} is ${KINDS[(branch * 3 + n) % KINDS.length]}`);
    const branches = upTo(Math.ceil(calls / 70)).map((n) => ({ claim: `Branch ${n}`, depends_on: leaves(n) }));
    await dish.plant({ claim: `All is as ${dish.site.url}/log says`, depends_on: branches });
    const plain = (value) => JSON.parse(JSON.stringify(value).replaceAll(dish.site.url, ""));
    return {
      ...{ dir: dish.dir, env: dish.env },
      args: (draw) => ["claims", ...GROW, ...transport(timeout), cacheFlag(draw)],
      async results() {
        const { findings } = await dish.json("scan", "--allow-private-hosts");
        const cells = (await check({ dir: dish.dir })).map(({ cell_id, status }) => ({
          ...{ cell_id, status },
          events: dish
            .events(cell_id)
            .map(({ type, iteration, data }) =>
              [type, iteration, data.to, data.step, data.verdict, data.summary, data.verified, data.reason].join(" "),
            )
            .sort(),
        }));
        return plain({ findings, cells });
      },
    };
  },
};

export const JOBS = { scan, sweep, colony };
