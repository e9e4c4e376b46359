import { expect, test } from "vitest";
import {
  agentsMatrix,
  agentsWith,
  configsMatrix,
  configsWith,
  modelsMatrix,
  modelsWith,
  solversMatrix,
  solversWith,
  tasksMatrix,
  tasksWith,
} from "./index.js";

const task = ["inspect_evals/gpqa_diamond", "inspect_evals/mmlu_0_shot"];
const model = ["openai/gpt-5", "openai/gpt-5-mini"];
const efforts = ["minimal", "low", "medium", "high"];
const listOf = (field, values) => values.map((value) => ({ [field]: value }));
const solvers = solversMatrix({ solver: "chain_of_thought", args: listOf("max_iterations", [3, 5, 10]) });

test.each([
  ["tasks by models", 4, tasksMatrix({ task, model }), { name: task[1], model: model[1] }],
  [
    "models by a list of configs",
    16,
    tasksMatrix({ task, model: modelsMatrix({ model, config: listOf("reasoning_effort", efforts) }) }),
    { name: task[1], model: { name: model[1], config: { reasoning_effort: "high" } } },
  ],
  [
    "models by a matrix of configs",
    16,
    tasksMatrix({ task, model: modelsMatrix({ model, config: configsMatrix({ reasoning_effort: efforts }) }) }),
    { name: task[1], model: { name: model[1], config: { reasoning_effort: "high" } } },
  ],
  [
    "solvers by arguments",
    3,
    tasksMatrix({ task: "my_task", solver: solvers }),
    { name: "my_task", solver: { name: "chain_of_thought", args: { max_iterations: 10 } } },
  ],
  [
    "one model for all",
    2,
    tasksWith({ task, model: "openai/gpt-4o", config: { temperature: 0.7 } }),
    { name: task[1], model: "openai/gpt-4o", config: { temperature: 0.7 } },
  ],
  [
    "a matrix with common settings",
    6,
    tasksWith({
      task: tasksMatrix({ task, config: configsMatrix({ temperature: [0, 0.5, 1] }) }),
      model: "m",
      sandbox: "docker",
    }),
    { name: task[1], config: { temperature: 1 }, model: "m", sandbox: "docker" },
  ],
  [
    "nested models",
    10,
    tasksMatrix({
      task,
      model: [
        "anthropic/claude-3-5-sonnet",
        ...modelsMatrix({ model, config: listOf("reasoning_effort", ["low", "high"]) }),
      ],
    }),
    { name: task[1], model: { name: model[1], config: { reasoning_effort: "high" } } },
  ],
  [
    "nested tasks",
    8,
    tasksMatrix({
      task: [
        { name: "task1", args: { subset: "test" } },
        ...tasksMatrix({ task: "task2", args: listOf("language", ["en", "de", "fr"]) }),
      ],
      model,
    }),
    { name: "task2", args: { language: "fr" }, model: model[1] },
  ],
  [
    "four axes",
    180,
    tasksMatrix({
      task: [..."abc"],
      model: [..."wxyz"],
      config: configsMatrix({ temperature: [0, 0.25, 0.5, 0.75, 1] }),
      solver: solvers,
    }),
    { name: "c", model: "z", config: { temperature: 1 }, solver: solvers[2] },
  ],
])("%s give %i different tasks", (_, count, tasks, last) => {
  expect(tasks).toHaveLength(count);
  expect(new Set(tasks.map((each) => JSON.stringify(each))).size).toBe(count);
  expect(tasks.at(-1)).toEqual(last);
});

test("the last axis changes fastest", () => {
  const tasks = tasksMatrix({ model: ["x", "y"], task: ["a", "b"], token_limit: [1, 2] });
  expect(tasks.map((each) => each.name + each.model + each.token_limit).join(" ")).toBe(
    "ax1 ax2 ay1 ay2 bx1 bx2 by1 by2",
  );
});

test("config merges by key, and the base is not changed", () => {
  const base = { name: "task", config: { temperature: 0.5 } };
  const config = [{ max_tokens: 1000 }, { max_tokens: 2000, temperature: null }, { temperature: 0 }, null];
  expect(tasksMatrix({ task: base, config }).map((each) => each.config)).toEqual([
    { temperature: 0.5, max_tokens: 1000 },
    { temperature: 0.5, max_tokens: 2000 },
    { temperature: 0 },
    { temperature: 0.5 },
  ]);
  expect(base).toEqual({ name: "task", config: { temperature: 0.5 } });
});

test.each([
  [modelsWith({ model: "m", base_url: "u" }), [{ name: "m", base_url: "u" }]],
  [configsWith({ config: [{ seed: 1 }], stop_seqs: ["a", "b"] }), [{ seed: 1, stop_seqs: ["a", "b"] }]],
  [solversWith({ solver: "s", args: { n: 1 } }), [{ name: "s", args: { n: 1 } }]],
  [agentsWith({ agent: "react", args: { n: 1 } }), [{ name: "react", type: "agent", args: { n: 1 } }]],
  [agentsMatrix({ agent: "react", args: [{ n: 1 }] }), [{ name: "react", type: "agent", args: { n: 1 } }]],
  [tasksWith({ task: "t", solver: ["a", "b"] }), [{ name: "t", solver: ["a", "b"] }]],
  [tasksMatrix({ task: "t", model: [] }), []],
])("each kind gives its own records: %j", (found, expected) => {
  expect(found).toEqual(expected);
});

const thousand = Array.from({ length: 1000 }, (_, index) => index);
test.each([
  [() => tasksMatrix({ task: { name: "t", model: "a" }, model: ["b"] }), 'sets "model", which t has already'],
  [() => tasksMatrix({ task: "t", modle: ["b"] }), 'tasksMatrix() has no option "modle". Did you mean "model"?'],
  [() => modelsWith({ config: {} }), 'modelsWith() needs "model"'],
  [() => tasksMatrix({ task: [["a"]] }), "Spread an inner list"],
  [
    () => configsMatrix({ seed: thousand, top_k: thousand, max_tokens: thousand }),
    "1000 × 1000 × 1000 configs, and the most is 100,000",
  ],
])("a wrong matrix is refused: %#", (build, message) => {
  expect(build).toThrow(message);
});
