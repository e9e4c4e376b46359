import { derivedId, keyOf } from "../../core/hash.js";
import type { PreparedTask } from "../run/prepare-task.js";
import { describeTask } from "./header.js";

export function taskIdOf(task: Omit<PreparedTask, "id">): string {
  const { eval: spec } = describeTask(task);
  const scorers = task.scorers.map(({ fingerprint }) => fingerprint);
  return derivedId(
    task.key,
    keyOf([scorers, spec.model_roles, spec.config, spec.dataset.sample_ids, spec.sandbox, spec.metadata, spec.tags]),
  );
}
