import { corpus } from "../corpus.mjs";
import { startModel } from "../model-server.mjs";
import { inquestScan, scanOutcome } from "../scans.mjs";

const [CONNECTIONS, DELAY_MS] = [100, 200];
const IDEAL = (CONNECTIONS * 1000) / DELAY_MS;

export default {
  async input({ scale, folder, atEnd }) {
    const reply = "The task is set in [M1], and the agent sees it through.\n\nANSWER: yes";
    return { ...(await corpus(scale(20_000), folder)), model: await startModel({ reply, delay: DELAY_MS }, atEnd) };
  },
  programs: {
    Inquest: {
      start({ path, model }, home) {
        const flags = ["--ask", "Did the agent finish?", "--model", model.name, "--max-connections", `${CONNECTIONS}`];
        return { command: inquestScan(path, home, flags), env: model.env };
      },
      async result(input, home) {
        const { calls, mostOpen, seconds } = await input.model.take();
        if (calls !== input.size || mostOpen > CONNECTIONS) throw new Error(`${calls} calls, ${mostOpen} at once.`);
        return { ...(await scanOutcome(input, home)), callSeconds: seconds };
      },
    },
  },
  targets({ Inquest: { seconds, runs } }, { size }) {
    const calling = runs.map((run) => run.callSeconds).sort((a, b) => a - b)[runs.length >> 1];
    const share = (span, time, least) => ({
      what: `the share of ${IDEAL} calls a second, ${span},`,
      ...{ of: ["Inquest"], value: () => size / time / IDEAL, least },
    });
    return [share("from first call to last reply", calling, 0.9), share("over the whole command", seconds)];
  },
};
