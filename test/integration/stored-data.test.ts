import { expect, onTestFinished, test } from "vitest";
import { inquest } from "../support/cli.js";
import { folder } from "../support/folders.js";
import { modelServer } from "../support/model-server.js";
import { cleanEnvironment } from "../support/python-env.mjs";
import { COLD } from "../support/python-sweep.js";
import { filesIn, startS3 } from "../support/s3.js";
import { STORED_ENDPOINT, stored } from "../support/stored.js";

test("a Python task's log folder of format 1 is reused whole", async () => {
  const home = stored("python");
  const env = { ...cleanEnvironment(home), ...COLD, ...STORED_ENDPOINT };
  const { code, json } = await inquest(home, ["flow", "run", "sweep.yaml", "--max-calls", "0", "--json"], env);
  expect([code, json.usage.calls]).toEqual([0, 0]);
  expect(json.tasks).toMatchObject([{ reused: 2, metrics: { includes: { accuracy: 0.5 } } }]);
});

test("a killed scan of format 1 in S3 is held by its lease, and then resumes from its segments", async () => {
  const [s3, server] = await Promise.all([startS3(), modelServer(() => "ANSWER: no")]);
  onTestFinished(s3.stop);
  onTestFinished(server.close);
  const files = filesIn(stored("bucket"));
  const bucket = await s3.bucket(files);
  const lease = Object.keys(files).find((name) => name.endsWith(".inquest-lease.json"));
  async function resume(seconds) {
    await s3.put(`${bucket}/${lease}`, JSON.stringify({ ...JSON.parse(files[lease]), seconds }));
    return inquest(folder(), ["scan", "resume", `${bucket}/scans`, "--json"], { ...s3.env, ...server.env });
  }
  expect((await resume(3600)).stderr).toMatch(/in use by process \d+ on lab-1/);
  // Two of the four transcripts had been answered, with yes.
  expect((await resume(0)).json).toMatchObject({
    complete: true,
    usage: { calls: 2 },
    scanners: { ask: { scans: 4, rate: { rate: 0.5 } } },
  });
});
