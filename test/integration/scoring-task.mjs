// The task of one suite in scoring-suites.ts, for the built CLI to run.
import { accuracy, scorer, std, stderr, task } from "inquest/eval";
import { mockModel } from "inquest/models";
import { scorerNamed } from "../../dist/eval/scorers/table.js";
import { solverNamed } from "../../dist/eval/solvers/table.js";

export default task(({ suite }) => {
  const scripted = (name) =>
    mockModel(({ prompt, messages }) => {
      const { metadata } = suite.samples.find(({ id }) => id === Number(/<<(\d+)>>/.exec(prompt)[1]));
      return metadata[name][messages.filter(({ role }) => role === "assistant").length];
    }, name);
  const given = scorer({ name: "given" }, ({ metadata, epoch }) => ({ value: metadata.values[epoch - 1] }));
  return {
    dataset: suite.samples,
    solver: suite.solvers.map(([name, args]) => solverNamed(name, args)),
    scorer: suite.scorers.map(
      ([name, args]) => scorerNamed(name, args.model ? { ...args, model: args.model.map(scripted) } : args) ?? given,
    ),
    epochs: { epochs: suite.epochs, reducer: suite.reducers },
    metrics: suite.metrics?.map(([name, args]) => ({ accuracy, std, stderr })[name](args)),
    model: scripted("model"),
    modelRoles: { grader: scripted("grader") },
  };
});
