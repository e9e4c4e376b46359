"""Runs one task with eval_set, in a folder of its own."""

import contextlib
import os
import sys

from inspect_ai import eval_set
from inspect_ai.hooks import Hooks, SampleAttemptEnd, SampleAttemptStart, SampleEnd, hooks
from inspect_ai.log import write_eval_log, write_log_dir_manifest

from .build import build
from .channel import Channel, Json
from .costs import set_costs
from .meter import Meter
from .patches import hide_arguments
from .problem import described
from .settings import converted
from .standing import newest_log, outcome_of, selection_of, standing
from .supersede import supersede


def _watch(channel: Channel, meter: Meter) -> None:
    @hooks(name="inquest", description="Reports progress to Inquest")
    class Progress(Hooks):
        async def on_sample_attempt_start(self, data: SampleAttemptStart) -> None:
            meter.count_samples(1)

        async def on_sample_attempt_end(self, data: SampleAttemptEnd) -> None:
            meter.count_samples(-1)

        async def on_sample_end(self, data: SampleEnd) -> None:
            sample = data.sample
            channel.tell("sample", {"key": f"{sample.epoch} {sample.id}", "outcome": outcome_of(sample)})


def _wait_for_folder(folder: str) -> None:
    """The driver of a killed run may still be saving its log."""
    if sys.platform != "win32":
        import fcntl

        with contextlib.suppress(OSError):
            fcntl.flock(os.open(folder, os.O_RDONLY), fcntl.LOCK_EX)


def _reopen(folder: str) -> None:
    """eval_set retries no errored sample of a task that was allowed to have some."""
    log = newest_log(folder)
    if log and log.status == "success":
        log.status = "cancelled"
        write_eval_log(log, log.location, header_only=True)


def run(channel: Channel) -> Json:
    entry, folder = channel.request["entry"], channel.request["folder"]
    _wait_for_folder(folder)
    meter = Meter(channel)
    meter.install()
    _watch(channel, meter)
    if hidden := channel.request["hidden"]:
        hide_arguments(hidden)
    task, _ = build(channel, entry, entry["name"])
    options = converted(entry["options"])
    selection = selection_of(task, options)
    set_costs(channel.ask("rates", None).result() if task.cost_limit is not None else {}, options)
    cleans_up = options.pop("retry_cleanup", True)
    if standing(folder, selection)["errors"]:
        _reopen(folder)
    problem = None
    try:
        eval_set(
            task,
            log_dir=folder,
            model=task.model,
            eval_set_id=channel.request["eval_set_id"],
            ctl_server=False,
            display="none",
            log_dir_allow_dirty=True,
            # Makes retry_attempts the number of tries, and lets retry_wait and retry_connections apply.
            retry_immediate=False,
            retry_cleanup=False,
            **options,
        )
    except KeyboardInterrupt:
        pass
    except Exception as error:
        problem = described(error)["message"]
    channel.ignore_interrupts()
    if cleans_up:
        supersede(folder)
        # Inspect's listing of the folder must not name what is gone.
        write_log_dir_manifest(folder)
    return {"standing": standing(folder, selection), "problem": problem}
