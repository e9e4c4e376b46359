import { expect, test } from "vitest";
import { inquest } from "../support/cli.js";
import { GROW, lab, MODEL } from "../support/dish.js";
import { folder } from "../support/folders.js";
import { caseOf, IMPORTS, project, YES } from "../support/project.js";
import { textsBelow } from "../support/written.js";

const key = (source) => `CANARY-${source}-0123456789`;
const BASIC = Buffer.from(`me:${key("login")}`).toString("base64");
const FOUND = new RegExp(`.{0,50}(CANARY-\\w+|${BASIC.slice(0, 16)})`, "g");
const withLogin = (url) => `${url.replace("//", `//me:${key("login")}@`)}/v1?code=${key("query")}`;

/** A server's error that repeats every credential of the request. */
function echo({ headers, body, model }, status = 400) {
  const sent = [...Object.values(headers), body.api_key].filter((value) => /CANARY|Basic/.test(value));
  const inUrl = model === "url" ? [withLogin("http://here"), key("query")] : [];
  return { status, body: { error: { message: [...sent, ...inUrl].join(" ") } } };
}

/** Each place that holds a canary, in the commands' output and in all files but the user's own. */
async function leaks(root, own, runs) {
  // The compiled copy of a user's module holds whatever that file does.
  const isOwn = (name) => own.includes(name) || name.startsWith(".cache/modules/");
  const texts = Object.entries(await textsBelow(root)).filter(([name]) => !isOwn(name));
  const printed = runs.map(({ stdout, stderr }, index) => [`output ${index}`, stdout + stderr]);
  return [...texts, ...printed].flatMap(([name, text]) =>
    [...new Set(text.match(FOUND))].map((at) => `${name}: ${at}`),
  );
}

const sentBy = ({ requests }) =>
  [...new Set(JSON.stringify(requests.map(({ headers, body }) => [headers, body])).match(/(?<=CANARY-)\w+/g))].sort();

test("a scan writes and prints no key", async () => {
  const p = await project({ script: (request) => (caseOf(request) === 2 ? echo(request) : YES) });
  const own = {
    ".env": `OTHER_API_KEY=${key("dotenv")}\nOTHER_BASE_URL=${p.server.url}/v1\n`,
    "scout.yaml": `generate_config: { extra_headers: { x-tenant: ${key("header")} } }`,
    "scanners.ts": `${IMPORTS}
      const asking = (model) => llmScanner({ question: "Done?", answer: "boolean", model });
      export default defineScan(({ args }) => ({ scanners: {
        main: asking(),
        env: asking("openai-api/local/env"),
        dotenv: asking("openai-api/other/dotenv"),
        code: asking(getModel("openai-api/local/code", {
          apiKey: "${key("code")}", config: { extra_body: { api_key: "${key("body")}" } } })),
        given: asking(getModel("openai-api/local/given", { apiKey: args.judge_api_key })),
        url: scanner({ messages: "all" }, async ({ messages }) => ({
          value: (await getModel(undefined, { role: "r" }).generate(messages)).completion })),
        throws: scanner({ messages: "all" }, () => {
          throw new Error("Refused: " + process.env.LOCAL_API_KEY + " at ${withLogin("http://here")}");
        }),
      } }));`,
  };
  for (const [name, text] of Object.entries(own)) p.write(name, text);
  const run = (...args) => p.run(args, { LOCAL_API_KEY: key("env") });
  const keyed = [
    ...["-M", `api_key=${key("argument")}`, "-S", `judge_api_key=${key("given")}`, "--debug"],
    ...["--model-role", `r={model: openai-api/local/url, base_url: "${withLogin(p.server.url)}"}`],
  ];
  const runs = [await run("scan", "scanners.ts", "-T", "logs", "--model", "openai-api/local/main", ...keyed)];
  expect(sentBy(p.server), runs[0].stderr).toEqual(["argument", "body", "code", "dotenv", "env", "given", "header"]);
  p.script = (request) => echo(request, 401);
  runs.push(await run("scan", "resume", "scans", "--json", ...keyed), await run("view", "--export", "site"));
  runs.push(await run("scan", "resume", "scans"));
  expect(runs.map(({ code }) => code)).toEqual([3, 1, 0, 2]);
  expect(runs[3].stderr).toContain("Pass it again: -S judge_api_key=");
  expect(await leaks(p.cwd, Object.keys(own), runs)).toEqual([]);
});

test("a sweep with a scan and a bundle writes and prints no key", async () => {
  const p = await project({ script: (request) => (caseOf(request) === 2 ? echo(request) : YES) });
  const { url } = p.server;
  const models = [
    { name: "openai-api/local/env", config: { extra_headers: { "x-tenant": key("header") } } },
    { name: "openai-api/other/dotenv", config: { extra_body: { api_key: key("body") } } },
    { name: "openai-api/local/argument", model_args: { api_key: key("argument") } },
    { name: "openai-api/local/url", base_url: withLogin(url) },
    { name: "openai-api/third/spec" },
  ];
  const own = {
    ".env": `OTHER_API_KEY=${key("dotenv")}\nOTHER_BASE_URL=${url}/v1\n`,
    "tasks.ts": `import { generate, includes, task } from "inquest/eval";
      const dataset = [1, 2, 3].map((id) => ({ id, input: "case-" + id, target: "yes" }));
      const breaks = async (state) => {
        if (state.sampleId === 3) throw new Error("Refused: " + process.env.LOCAL_API_KEY + process.env.THIRD_API_KEY);
        return state;
      };
      export const t = task(({ api_key }) => ({
        dataset, solver: [generate(), breaks], scorer: includes(), failOnError: false }));`,
    "sweep.json": JSON.stringify({
      log_dir: "runs",
      env: { THIRD_API_KEY: key("spec"), THIRD_BASE_URL: `${url}/v1` },
      tasks: models.map((model) => ({ name: "tasks.ts@t", model, args: { api_key: key("task") } })),
      options: {
        bundle_dir: "bundle",
        scanner: {
          scanners: [{ name: "llm_scanner", params: { question: "Done?", answer: "boolean" } }],
          model: "openai-api/local/judge",
          model_args: { api_key: key("judge") },
        },
      },
    }),
  };
  for (const [name, text] of Object.entries(own)) p.write(name, text);
  const run = (...args) => p.run(args, { LOCAL_API_KEY: key("env") });
  const runs = [await run("flow", "run", "sweep.json", "--debug"), await run("flow", "config", "sweep.json")];
  expect(sentBy(p.server), runs[0].stderr).toEqual(["argument", "body", "dotenv", "env", "header", "judge", "spec"]);
  const written = Object.keys(await textsBelow(p.cwd)).join("\n");
  for (const part of [/^bundle\/data\//m, /^runs\/flow\.yaml/m, /^runs\/.*\.eval/m, /\.parquet/, /journal/])
    expect(written).toMatch(part);
  expect(await leaks(p.cwd, Object.keys(own), runs)).toEqual([]);
});

test("a colony writes and prints no key", async () => {
  const dish = await lab({
    tree: { claim: "The gauge is steady.", depends_on: ["It read 42.", "It broke."] },
    script: (turn) => (turn.claim === "It broke." ? { raw: echo(turn) } : undefined),
  });
  dish.env.LOCAL_API_KEY = key("env");
  dish.write(".env", `OTHER_API_KEY=${key("dotenv")}\nOTHER_BASE_URL=${dish.server.url}/v1\n`);
  const keyed = [
    ...["--model", MODEL, "-M", `api_key=${key("argument")}`, "--debug"],
    ...["--model-role", `investigator={model: openai-api/local/url, base_url: "${withLogin(dish.server.url)}"}`],
    ...["--model-role", `skeptic={model: openai-api/other/dotenv, extra_headers: {x-tenant: ${key("header")}}}`],
    ...["--model-role", "champion=openai-api/local/env"],
  ];
  const runs = [await dish.run(...GROW, ...keyed)];
  expect(sentBy(dish.server), runs[0].stderr).toEqual(["argument", "dotenv", "env", "header"]);
  runs.push(await dish.run("feed", withLogin(dish.site.url), "--allow-private-hosts", "--debug"));
  runs.push(await dish.run("report"), await inquest(dish.dir, ["view", "--export", "site"]));
  expect(runs.map(({ code }) => code)).toEqual([3, 2, 0, 0]);
  expect(await leaks(dish.dir, [".env"], runs)).toEqual([]);
});

test.each([
  ["an unknown flag", ["eval", "t.ts", `--api-key=${key("flag")}`], 2],
  ["a bad value", ["eval", "t.ts", "-M", key("env")], 2],
  ["the cause of an error", ["eval", "t.ts", "--debug"], 2],
])("no key is printed with %s", async (_, args, code) => {
  const cause = `{ url: "${withLogin("http://here")}", headers: { authorization: "Bearer ${key("header")}" } }`;
  const home = folder({ "t.ts": `throw new Error("No: " + process.env.A_API_KEY, { cause: ${cause} });` });
  const run = await inquest(home, args, { A_API_KEY: key("env") });
  expect(run.code).toBe(code);
  expect(await leaks(home, ["t.ts"], [run])).toEqual([]);
});
