import { expect, test } from "vitest";
import { claudeStandIn } from "../support/claude-stand-in.js";
import { agreeing, GROW, lab } from "../support/dish.js";

async function withClaude(config) {
  const dish = await lab({
    tree: "Root",
    config: (settings) => Object.assign(settings, { model: { name: "sonnet" }, ...config }),
  });
  const claude = await claudeStandIn(({ schema, system }) => {
    const agent = /\((\w+)\) on a panel/.exec(system)[1];
    const verdicts = schema.properties.tool_calls.items.anyOf[0].properties.arguments.properties.verdict.enum;
    const reply = agreeing({ agent, claim: "Root", verdicts }, { url: `${dish.site.url}/log` });
    return dish.script({ agent }) ?? { structured_output: { tool_calls: [{ name: "answer", arguments: reply }] } };
  });
  dish.env = { PATH: claude.path };
  return { dish, calls: claude.calls };
}

test("Claude Code reviews with only WebSearch, its cost is counted, and a usage limit pauses the run", async () => {
  const { dish, calls } = await withClaude();
  dish.script = ({ agent }) =>
    agent === "red_team_lead" ? { is_error: true, result: "You've hit your limit · resets 5pm" } : undefined;
  expect(await dish.json(...GROW)).toMatchObject({
    stderr: expect.stringContaining("usage limit"),
    complete: false,
    cells: [{ status: "RED_TEAM" }],
    // The stand-in reports a cost for the call that failed, too.
    usage: { calls: 11, cost_usd: 0.11 },
  });
  dish.script = () => undefined;
  expect(await dish.json(...GROW)).toMatchObject({ code: 0, cells: [{ status: "VALIDATED" }] });
  expect(calls).toHaveLength(13);
  expect(calls[0]).toMatchObject({
    flags: { tools: "WebSearch", model: "sonnet" },
    files: [],
    prompt: expect.stringContaining("Claim: Root"),
  });
});

test.each([
  ["a list that the user chose", { agent_tools: ["WebSearch", "Read"] }, "WebSearch,Read"],
  ["none", { agent_tools: [] }, ""],
  [
    "not Petri's default list",
    { version: undefined, agent_tools: ["WebSearch", "WebFetch", "Read", "Glob", "Grep"] },
    "WebSearch",
  ],
])("Claude Code's own tools are %s", async (_, config, tools) => {
  const { dish, calls } = await withClaude(config);
  await dish.run("grow", "--max-calls", "1");
  expect(calls).toMatchObject([{ flags: { tools } }]);
});
