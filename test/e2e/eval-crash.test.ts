import { expect, test } from "vitest";
import { inquest } from "../support/cli.js";
import { answering, evalProject, samplesIn } from "../support/evals.js";

const CONNECTIONS = 10;

/** Runs the project, killing it as each of those calls arrives, and then to its end. */
async function killedAt(moments, source, script) {
  let running;
  const project = await evalProject(source, (request) => {
    if (moments.includes(request.index)) running.child.kill("SIGKILL");
    return script(request);
  });
  for (const _ of moments) {
    running = project.start("--max-connections", `${CONNECTIONS}`);
    expect((await running.done).signal).toBe("SIGKILL");
  }
  return { ...project, last: await project.run("--max-connections", `${CONNECTIONS}`) };
}

test("2,000 samples killed three times end with each once, repeating only the calls in flight", async () => {
  const source = "export const sums = task({ dataset: rows(2000), scorer: match() });";
  const { last, server, logs, home } = await killedAt([137, 911, 1874], source, answering);
  expect(last).toMatchObject({ code: 0, task: { samples: 2000, metrics: { match: { accuracy: 0.75 } } } });
  expect(server.requests.length).toBeLessThanOrEqual(2000 + 3 * CONNECTIONS);
  expect(server.maxInFlight).toBeLessThanOrEqual(CONNECTIONS);
  expect(logs()).toHaveLength(1);
  const ids = (await samplesIn(last.task.log)).map(({ task_id }) => Number(task_id));
  expect(ids.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 2000 }, (_, index) => index + 1));
  const scan = await inquest(home, ["scan", "-T", "logs", "--grep", "no idea", "--json"]);
  expect(scan.json).toMatchObject({ transcripts: 2000, scanners: { grep: { results: 500 } } });
});

test("an agent killed between turns replays them, though its tool never answers the same twice", async () => {
  const source = `
    const step = tool({ name: "step", description: "Takes a step.", execute(_, { state }) {
      state.store.steps = (state.store.steps ?? 0) + 1;
      return \`took \${Math.random()} s\`;
    } });
    export const walk = task({ dataset: rows(20), solver: react({ tools: [step] }),
      scorer: [match(), scorer({ name: "steps" }, ({ store }) => ({ value: store.steps }))] });`;
  const script = (request) =>
    request.messages.filter(({ role }) => role === "tool").length < 9
      ? { toolCalls: [{ name: "step", arguments: {} }] }
      : { toolCalls: [{ name: "submit", arguments: { answer: answering(request) } }] };
  const { last, server } = await killedAt([55, 160], source, script);
  expect(last.task.metrics).toMatchObject({ match: { accuracy: 0.75 }, steps: { mean: 9 } });
  expect(server.requests.length).toBeLessThanOrEqual(200 + 2 * CONNECTIONS);
  const events = (await samplesIn(last.task.log)).flatMap((sample) => sample.events);
  expect(events.filter(({ event }) => event === "model")).toHaveLength(200);
  expect(events.some(({ metadata }) => metadata?.differed_on_resume)).toBe(true);
});

test("Ctrl-C leaves a cancelled log, which the next run replaces", async () => {
  let running;
  const { start, run, server, logs } = await evalProject(
    "export const sums = task({ dataset: rows(200) });",
    (request) => {
      if (request.index === 20) running.child.kill("SIGINT");
      return answering(request);
    },
  );
  running = start("--max-connections", "2");
  const stopped = await running.done;
  expect(stopped.code).toBe(130);
  expect(stopped.json.tasks[0]).toMatchObject({
    status: "cancelled",
    errors: 0,
    pending: 200 - server.requests.length,
  });
  expect((await run()).code).toBe(0);
  expect(server.requests).toHaveLength(200);
  expect(logs()).toHaveLength(1);
});

test("a spent budget ends the run resumable", async () => {
  const { run } = await evalProject("export const sums = task({ dataset: rows(30), scorer: match() });");
  const stopped = await run("--max-calls", "12");
  expect(stopped).toMatchObject({ code: 3, calls: 12, task: { status: "cancelled", pending: 18 } });
  expect(stopped.stderr).toContain("12 calls");
  expect(await run()).toMatchObject({ code: 0, calls: 18 });
});
