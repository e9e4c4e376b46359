// npm run build && node bench/features/queue.mjs [scaling] [costs]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { createJiti } from "jiti";
import { cleanEnvironment } from "../../test/support/python-env.mjs";
import { INQUEST } from "../measure.mjs";

const support = (name) => createJiti(import.meta.url).import(`../../test/support/${name}.ts`);
const { writeEvalLog } = await support("inspect-log");
const { modelServer } = await support("model-server");
const { redisServer } = await support("redis");

const LEAST_SPEEDUP = 3.5;
const PER_LOG = 200;
const REPLY = `${"The agent read the task, and did it [M2]. ".repeat(8)}\nANSWER: yes`;
const SCAN = "scan -T logs --ask Done? --model openai-api/local/judge --no-cache --max-connections 100 --display none";
const REPORT_USAGE = `data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))`;

const sample = (id) => ({
  ...{ id, uuid: `t${id}` },
  messages: ["user", "assistant"].map((role) => ({ role, content: `${"Read this with care. ".repeat(50)}${id}` })),
});

/** Linux counts in hundredths of a second. */
function cpuMs({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return 10 * (Number(fields[11]) + Number(fields[12]));
}

/** One judged scan through a new Redis server, timed from the coordinator's start to its end. */
async function scanned({ transcripts, workers: count, concurrency, replyMs }) {
  const home = mkdtempSync(join(tmpdir(), "inquest-bench-"));
  const calls = { first: undefined, last: undefined };
  const model = await modelServer(async () => {
    calls.first ??= performance.now();
    await sleep(replyMs);
    calls.last = performance.now();
    return REPLY;
  });
  const redis = await redisServer();
  const options = { cwd: home, env: { ...cleanEnvironment(home), ...model.env } };
  const start = (before, args) => spawn(INQUEST[0], [...before, INQUEST[1], ...args, "--queue", redis.url], options);
  const workers = Array.from({ length: count }, () => start([], ["worker", "--concurrency", String(concurrency)]));
  try {
    await Promise.all(workers.map(({ stderr }) => once(stderr, "data")));
    for (let first = 0; first < transcripts; first += PER_LOG) {
      const samples = Array.from({ length: PER_LOG }, (_, index) => sample(first + index));
      await writeEvalLog(join(home, `logs/${first}.eval`), { samples });
    }
    const began = performance.now();
    const coordinator = start(["--import", REPORT_USAGE], [...SCAN.split(" "), "--json"]);
    const [[code], stdout, stderr] = await Promise.all([
      once(coordinator, "close"),
      text(coordinator.stdout),
      text(coordinator.stderr),
    ]);
    const seconds = (performance.now() - began) / 1000;
    if (code !== 0 || JSON.parse(stdout).scanners.ask.results !== transcripts) throw new Error(stdout + stderr);
    const [own, info] = [JSON.parse(stderr.trim().split("\n").at(-1)), await redis.client.info()];
    const stat = (name) => Number(new RegExp(`^${name}:([\\d.]+)`, "m").exec(info)[1]);
    const files = readdirSync(join(home, "scans"), { recursive: true }).map((name) => join(home, "scans", name));
    const sizeOf = (paths) => paths.reduce((sum, path) => sum + statSync(path).size, 0);
    const costs = {
      "Coordinator CPU (ms)": (own.userCPUTime + own.systemCPUTime) / 1000,
      "Worker CPU (ms)": workers.reduce((sum, worker) => sum + cpuMs(worker), 0),
      "Redis CPU (ms)": 1000 * (stat("used_cpu_sys") + stat("used_cpu_user")),
      "Redis traffic (kB)": (stat("total_net_input_bytes") + stat("total_net_output_bytes")) / 1000,
      "Journal (kB)": sizeOf(files.filter((path) => path.endsWith("journal.jsonl"))) / 1000,
      "Scan folder (kB)": sizeOf(files) / 1000,
    };
    const peaks = { coordinator: (own.maxRSS * 1024) / 1e6, redis: stat("used_memory_peak") / 1e6 };
    return { seconds, calling: (calls.last - calls.first) / 1000, costs, peaks };
  } finally {
    await Promise.all(workers.map((worker) => worker.kill("SIGKILL") && once(worker, "close")));
    await Promise.all([redis.close(), model.close()]);
    rmSync(home, { recursive: true, force: true });
  }
}

const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);
function printHead(...cells) {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

const PARTS = {
  /** The model is the limit: each worker has 5 calls in flight, of two seconds each. */
  async scaling() {
    const runs = [];
    printHead("Workers", "Transcripts", "First call to last reply", "Against one", "Whole command", "Against one");
    for (const workers of [1, 4]) {
      const run = await scanned({ transcripts: 400, workers, concurrency: 5, replyMs: 2000 });
      runs.push(run);
      const cells = (time) => [`${run[time].toFixed(1)} s`, (runs[0][time] / run[time]).toFixed(2)];
      printRow(workers, 400, ...cells("calling"), ...cells("seconds"));
    }
    if (runs[0].calling / runs[1].calling >= LEAST_SPEEDUP) return;
    console.error(`Four workers should be ${LEAST_SPEEDUP} times as fast as one.`);
    process.exitCode = 1;
  },
  /** The model answers at once. The difference between two sizes leaves out the cost of starting. */
  async costs() {
    const [sizes, runs] = [[2000, 12_000], []];
    for (const transcripts of sizes)
      runs.push(await scanned({ transcripts, workers: 1, concurrency: 100, replyMs: 0 }));
    printHead("Cost", "For each further transcript");
    for (const [name, cost] of Object.entries(runs[1].costs))
      printRow(name, ((cost - runs[0].costs[name]) / (sizes[1] - sizes[0])).toFixed(2));
    printHead("Transcripts", "Coordinator's peak memory", "Redis's peak memory");
    for (const [index, { peaks }] of runs.entries())
      printRow(sizes[index], `${peaks.coordinator.toFixed(0)} MB`, `${peaks.redis.toFixed(1)} MB`);
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name)))
  throw new Error(`The parts are ${Object.keys(PARTS).join(", ")}.`);
const hardware = `${availableParallelism()} cores of ${cpus()[0].model}`;
console.log(`${hardware}; Node ${process.versions.node}; load ${loadavg()[0].toFixed(1)} at the start`);
for (const name of chosen) await PARTS[name]();
