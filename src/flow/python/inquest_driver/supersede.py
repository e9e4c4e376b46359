"""Inspect would keep the log of a killed run, which scans then count twice, and drop one that has more samples."""

import os

from inspect_ai.log import EvalLogInfo, list_eval_logs, read_eval_log_sample_summaries


def _samples(log: EvalLogInfo) -> set[tuple[str, int, str | None]]:
    summaries = read_eval_log_sample_summaries(log)
    return {(str(each.id), each.epoch, each.uuid) for each in summaries if each.completed and not each.error}


def supersede(folder: str) -> None:
    """Removes each log whose finished samples are all in the newest."""
    logs = sorted(list_eval_logs(folder, recursive=False), key=lambda log: log.mtime or 0)
    kept = _samples(logs.pop()) if len(logs) > 1 else None
    for log in logs:
        if kept is not None and _samples(log) <= kept:
            os.remove(os.path.join(folder, os.path.basename(log.name)))
