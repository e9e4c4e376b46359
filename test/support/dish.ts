import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { parse, stringify } from "yaml";
import { init } from "../../src/claims/config/init.js";
import { check } from "../../src/claims/report/check.js";
import { seed } from "../../src/claims/seed/seed.js";
import { start } from "./cli.js";
import { folder } from "./folders.js";
import { modelServer } from "./model-server.js";
import { pageServer } from "./page-server.js";

export const MODEL = "openai-api/local/panel";
export const QUOTE = "The gauge read 42 units on every day of the trial.";
export const GROW = ["grow", "--allow-private-hosts"];
export const ROOT_ID = "lab-c-000-000";
export const never = () => new Promise(() => {});

export const answer = (reply) => ({ toolCalls: [{ name: "answer", arguments: { summary: "So it is.", ...reply } }] });

/** What a request to an agent is about. `verdicts` are those that it may give. */
export function turnOf(request) {
  const { prompt, body } = request;
  const tool = body.tools.find((each) => each.function.name === "answer").function;
  return {
    ...request,
    agent: /\((\w+)\) on a panel/.exec(prompt)[1],
    claim: /^Claim: (.*)$/m.exec(prompt)?.[1],
    iteration: Number(/, iteration (\d+), begun/.exec(prompt)?.[1]),
    isDebate: prompt.includes("of a debate between"),
    verdicts: tool.parameters.properties.verdict?.enum ?? [],
  };
}

/** A panel that never objects. It finds against a claim that has the word "false" in it, and for any other. */
export function agreeing({ agent, claim, verdicts }, source) {
  const isFalse = /false/i.test(claim);
  const side = isFalse ? "contradicts" : "supports";
  const own = { quote: QUOTE, title: "Trial log", hierarchy_level: 2, supports_or_contradicts: side, ...source };
  const verdict = verdicts[isFalse && ["investigator", "evidence_evaluator"].includes(agent) ? 1 : 0];
  return { verdict, summary: `What ${agent} thinks.`, sources: agent === "investigator" ? [own] : [] };
}

/**
 * A dish "lab" with `tree` as its colony "c", a site and a model on loopback, and nothing on the PATH. `script` gets
 * each turn, and returns fields that replace those of the agreeing reply, or `{ raw }` for the model server.
 */
export async function lab({ tree, script = () => undefined, files = {}, config } = {}) {
  const site = await pageServer({ "/log": `<html><title>Trial log</title><body><p>${QUOTE}</p></body></html>` });
  const turns = [];
  const server = await modelServer(async (request) => {
    const turn = turnOf(request);
    turns.push(turn);
    const { raw, source, ...own } = (await self.script(turn)) ?? {};
    return (
      raw ??
      answer(turn.verdicts.length > 0 ? { ...agreeing(turn, { url: `${site.url}/log`, ...source }), ...own } : own)
    );
  });
  onTestFinished(server.close);
  const dir = folder({ "bin/.keep": "", ...files });
  const self = {
    ...{ dir, site, server, turns, script, child: undefined },
    env: { ...server.env, PATH: join(dir, "bin") },
    path: (...parts) => join(dir, ...parts),
    read: (name) => readFileSync(self.path(name), "utf8"),
    write: (name, text) => writeFileSync(self.path(name), text),
    of: (agent, claim) => turns.filter((turn) => turn.agent === agent && (!claim || turn.claim === claim)),
    run(...args) {
      const { child, done } = start(dir, ["claims", ...args], self.env);
      self.child = child;
      return done.then((result) => Object.defineProperty(result, "json", { enumerable: false }));
    },
    async json(...args) {
      const { code, stderr, json } = await self.run(...args, "--json");
      return { code, stderr, ...json };
    },
    /** By claim. */
    statuses: async () => Object.fromEntries((await check({ dir })).map(({ claim, status }) => [claim, status])),
    file(id, name) {
      const colony = `.petri/petri-dishes/${/^lab-(.*)-\d+-\d+$/.exec(id)[1]}`;
      return join(colony, JSON.parse(self.read(`${colony}/colony.json`)).cell_paths[id], name);
    },
    events(id, type) {
      const events = self
        .read(self.file(id, "events.jsonl"))
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      return events.filter((event) => !type || event.type === type);
    },
    configure(change) {
      const settings = parse(self.read(".petri/defaults/petri.yaml"));
      change(settings);
      self.write(".petri/defaults/petri.yaml", stringify(settings));
    },
    plant(claims, colony = "c") {
      self.write("tree.yaml", stringify(typeof claims === "string" ? { claim: claims } : claims));
      return seed({ dir, from: self.path("tree.yaml"), colony });
    },
  };
  await init({ dir, name: "lab", model: MODEL });
  if (config) self.configure(config);
  if (tree) await self.plant(tree);
  return self;
}

/** A promise, and the function that resolves it. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
