import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transcriptsFrom } from "../../dist/transcripts/index.js";
import { PYTHON } from "../../test/support/python-env.mjs";
import { INQUEST } from "../measure.mjs";

const TASK = `import { jsonDataset, match, task } from "inquest/eval";
export const sums = task({ dataset: jsonDataset("rows.jsonl"), scorer: match() });
`;

// The reply carries its usage, since Inspect would otherwise download a tokenizer.
const PYTHON_TASK = `from inspect_ai import Task, eval
from inspect_ai.dataset import json_dataset
from inspect_ai.model import ModelOutput, ModelUsage, get_model
from inspect_ai.scorer import match

def reply(*_):
    output = ModelOutput.from_content("mockllm/model", "It is 1")
    output.usage = ModelUsage(input_tokens=100, output_tokens=2, total_tokens=102)
    return output

model = get_model("mockllm/model", custom_outputs=reply)
eval(Task(dataset=json_dataset("rows.jsonl"), scorer=match()), model=model, display="none", ctl_server=False)
`;

function prepare(size, home, name, source) {
  const row = (n) =>
    JSON.stringify({ input: `${"Read this with care. ".repeat(20)}What is ${n} mod 4?`, target: `${n % 4}` });
  writeFileSync(join(home, "rows.jsonl"), Array.from({ length: size }, (_, n) => row(n)).join("\n"));
  writeFileSync(join(home, name), source);
}

export const evaluation = {
  programs: {
    Inquest: {
      sizes: [200, 2000, 10_000, 20_000],
      command({ size }, home) {
        prepare(size, home, "tasks.ts", TASK);
        return [
          ...INQUEST,
          "eval",
          "tasks.ts",
          "--model",
          "mockllm/model",
          "-M",
          "output=It is 1",
          "--display",
          "none",
        ];
      },
    },
    Inspect: {
      sizes: [200, 2000],
      command({ size }, home) {
        prepare(size, home, "run.py", PYTHON_TASK);
        return [PYTHON, "run.py"];
      },
    },
  },
  async outcome(home) {
    const [log] = readdirSync(join(home, "logs")).filter((name) => name.endsWith(".eval"));
    let [samples, right] = [0, 0];
    for await (const { score } of transcriptsFrom(join(home, "logs", log)).index()) {
      samples++;
      if (score === "C") right++;
    }
    return `${right} right of ${samples}`;
  },
};
