import { availableParallelism } from "node:os";
import { corpus } from "../corpus.mjs";
import { inquestScan, scanOutcome, scoutScan } from "../scans.mjs";
import { ratio } from "../targets.mjs";

// Both count the tool calls in the messages, and the messages that each model call was shown.
const TYPESCRIPT = `import { scanner } from "inquest/scan";

export const work = scanner({ messages: "all", events: "all" }, ({ messages, events }) => ({
  value:
    messages.reduce((sum, message) => sum + (message.role === "assistant" ? (message.tool_calls?.length ?? 0) : 0), 0) +
    events.reduce((sum, event) => sum + (event.event === "model" ? event.input.length : 0), 0),
}));
`;
const PYTHON = `from inspect_scout import Result, Scanner, Transcript, scanner

@scanner(messages="all", events="all")
def work() -> Scanner[Transcript]:
    async def scan(transcript: Transcript) -> Result:
        calls = sum(len(message.tool_calls or []) for message in transcript.messages if message.role == "assistant")
        return Result(value=calls + sum(len(event.input) for event in transcript.events if event.event == "model"))

    return scan
`;

export default {
  input: ({ scale, folder }) => corpus(scale(20_000), folder),
  programs: {
    Inquest: { start: ({ path }, home) => ({ command: inquestScan(path, home, [], TYPESCRIPT) }), result: scanOutcome },
    Scout: {
      start: ({ path }, home) => ({ command: scoutScan(path, home, availableParallelism(), PYTHON) }),
      result: scanOutcome,
    },
  },
  targets: (figures) => [ratio(figures, "seconds", "Scout", "Inquest", { least: 5 })],
};
