"""Builds and checks every task, and says what its folder has. Nothing is called or written."""

from pathlib import Path

from inspect_ai import Task

from .build import build
from .channel import Channel, Json
from .fingerprint import code_of, digest, file_of, forget_neighbours
from .load import args_taken, names_in
from .meter import lane_of
from .opened import files_read
from .patches import name_editable_packages
from .problem import Problem
from .settings import converted
from .standing import selection_of, standing


def _data_of(task: Task, read: list[Path]) -> str | None:
    files = [file for file in (Path(task.dataset.location or ""), *read) if file.is_file()]
    return " ".join(sorted({digest(file) for file in files})) or None


def _plan_task(channel: Channel, entry: Json, name: str) -> Json:
    with files_read(file_of(name)) as read:
        task, model = build(channel, entry, name)
    assert task.model
    selection = selection_of(task, converted(entry["options"]))
    roles = {role: each if isinstance(each, list) else [each] for role, each in (task.model_roles or {}).items()}
    steps = [*entry.get("solver", []), *entry.get("scorer", [])]
    planned = {
        "source": name,
        "name": task.name,
        "args": args_taken(name, task, entry["args"]),
        "lane": lane_of(task.model),
        "roles": {role: [lane_of(one) for one in models] for role, models in roles.items()},
        "code": [code_of(name, "task"), *(code_of(step["name"], "solver", "agent", "scorer") for step in steps)],
        "data": _data_of(task, read),
        "samples": selection.total,
        "prompt_characters": selection.prompt_characters * selection.epochs,
        "model": model,
    }
    channel.tell("standing", standing(channel.ask("folder", planned).result(), selection))
    return planned


def plan(channel: Channel) -> None:
    name_editable_packages()
    for index, entry in enumerate(channel.request["entries"]):
        channel.tell("entry", index)
        taken = {arg for name in names_in(entry["name"]) for arg in _plan_task(channel, entry, name)["args"]}
        if stray := [arg for arg in entry["args"] if arg not in taken]:
            raise Problem(f'The task takes no argument "{stray[0]}".')
        if file := file_of(entry["name"]):
            forget_neighbours(file.parent)
