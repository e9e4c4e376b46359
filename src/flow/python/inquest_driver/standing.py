"""What a task's folder holds of the samples that are wanted."""

import math
import os
from collections import Counter
from dataclasses import dataclass

from inspect_ai import Task
from inspect_ai._eval.task.util import slice_dataset
from inspect_ai.log import EvalLog, EvalSample, list_eval_logs, read_eval_log, read_eval_log_samples
from inspect_ai.scorer._reducer import reducer_log_names

from .channel import Json
from .problem import Problem


@dataclass
class Selection:
    ids: set[str]
    epochs: int
    # In a shuffled dataset, another run may pick other samples.
    is_fixed: bool
    prompt_characters: int
    limit: object
    reducers: list[str]
    scorers: int

    @property
    def total(self) -> int:
        return len(self.ids) * self.epochs

    def wants(self, sample: EvalSample) -> bool:
        return sample.epoch <= self.epochs and (not self.is_fixed or str(sample.id) in self.ids)


def selection_of(task: Task, options: Json) -> Selection:
    unnamed = [(place, sample) for place, sample in enumerate(task.dataset, 1) if sample.id is None]
    for place, sample in unnamed:
        sample.id = place
    limit = options.get("limit")
    will_shuffle = options.get("sample_shuffle", False) is not False
    chosen = slice_dataset(task.dataset, limit, options.get("sample_id"))
    selection = Selection(
        ids={str(sample.id) for sample in chosen},
        epochs=task.epochs or 1,
        is_fixed=not task.dataset.shuffled and (limit is None or not will_shuffle),
        prompt_characters=sum(len(str(sample.input)) + len("".join(sample.choices or [])) for sample in chosen),
        limit=limit,
        reducers=reducer_log_names(task.epochs_reducer or []) or ["mean"],
        scorers=len(task.scorer or []) if options.get("score", True) else 0,
    )
    # Positions from before the shuffle let Inspect reuse samples. Otherwise it must see which have no id.
    if task.dataset.shuffled or not will_shuffle:
        for _, sample in unnamed:
            sample.id = None
    if not selection.ids:
        raise Problem("It has no samples to run. Check its dataset, limit and sample_id.")
    return selection


def newest_log(folder: str) -> EvalLog | None:
    logs = list_eval_logs(folder, recursive=False) if os.path.isdir(folder) else []
    return read_eval_log(max(logs, key=lambda log: log.mtime or 0), header_only=True) if logs else None


def outcome_of(sample: EvalSample) -> str:
    if sample.error:
        return "pending" if sample.error.message.startswith(("Cancelled", "KeyboardInterrupt")) else "errors"
    return "pending" if sample.invalidation else "done"


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


def _is_unscored(sample: EvalSample, scorers: int) -> bool:
    values = [score.value for score in (sample.scores or {}).values()]
    return len(values) < scorers or any(isinstance(value, float) and math.isnan(value) for value in values)


def _metrics(log: EvalLog) -> Json:
    scores = log.results.scores if log.results else []
    several = len(log.eval.config.epochs_reducer or []) > 1
    metrics: Json = {}
    for score in scores:
        own = metrics.setdefault(f"{score.name}/{score.reducer}" if several and score.reducer else score.name, {})
        own.update({name: metric.value for name, metric in score.metrics.items() if _is_number(metric.value)})
    return metrics


def standing(folder: str, selection: Selection) -> Json:
    log = newest_log(folder)
    counts = Counter(
        dict.fromkeys(("done", "errors", "beyond", "unscored", "limited", "refused", "cut_off", "calls"), 0)
    )
    if log is None:
        return {**counts, "log": None, "status": None, "complete": False, "metrics": {}, "tokens": {}}
    config = log.eval.config
    tokens: dict[str, Counter[str]] = {}
    error = None
    heavy = {"events", "messages", "store", "attachments"}
    for sample in read_eval_log_samples(log.location, all_samples_required=False, exclude_fields=heavy):
        outcome = outcome_of(sample)
        if not selection.wants(sample):
            counts["beyond"] += outcome == "done"
        elif outcome == "errors" and sample.error:
            counts["errors"] += 1
            error = error or sample.error.message
        elif outcome == "done":
            counts["done"] += 1
            counts["unscored"] += _is_unscored(sample, selection.scorers)
            counts["limited"] += sample.limit is not None
            counts["refused"] += not sample.output.empty and sample.output.stop_reason == "content_filter"
            counts["cut_off"] += not sample.output.empty and sample.output.stop_reason == "max_tokens"
            counts["calls"] += getattr(sample, "turn_count", None) or len(sample.model_usage)
            for model, usage in sample.model_usage.items():
                tokens.setdefault(model, Counter()).update(total=usage.total_tokens, output=usage.output_tokens)
    as_asked = (config.epochs or 1, config.epochs_reducer or ["mean"]) == (selection.epochs, selection.reducers)
    same_start = not isinstance(config.limit, tuple) and not isinstance(selection.limit, tuple)
    is_whole = counts["done"] >= selection.total and (
        selection.is_fixed or same_start or config.limit == selection.limit
    )
    counts["beyond"] += max(0, counts["done"] - selection.total)
    return {
        **counts,
        "log": os.path.join(folder, os.path.basename(log.location)),
        "status": log.status,
        "complete": log.status == "success" and not log.invalidated and as_asked and is_whole,
        "error": error or (log.error.message if log.error else None),
        "metrics": _metrics(log),
        "tokens": tokens,
    }
