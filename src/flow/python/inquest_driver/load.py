"""The tasks behind a name, as their author wrote them."""

import difflib
import importlib
import importlib.metadata
import inspect
import os
import re

from inspect_ai import Task
from inspect_ai._eval.loader import load_tasks
from inspect_ai._util.decorator import parse_decorators
from inspect_ai._util.registry import registry_find, registry_info, registry_kwargs, registry_lookup

from .channel import Json
from .fingerprint import file_of
from .problem import Problem

IN_SPEC = re.compile(r"@tasks\[(\d+)\]$")


def _unknown(name: str, known: list[str], where: str) -> Problem:
    nearest = difflib.get_close_matches(name, known, 1)
    advice = f'Did you mean "{nearest[0]}"?' if nearest else f"It has: {', '.join(sorted(known)[:10]) or 'no @task'}."
    return Problem(f'Unknown task "{name}" in {where}. {advice}')


def names_in(name: str) -> list[str]:
    """A name for each task that `name` stands for."""
    file = file_of(name)
    if file is None:
        if name.startswith("hf/") or registry_lookup("task", name):
            return [name]
        package = name.partition("/")[0]
        # Inspect hides why a package failed to load.
        importlib.import_module(package.replace("-", "_"))
        for entry in importlib.metadata.entry_points(group="inspect_ai", name=package):
            entry.load()
        if registry_lookup("task", name):
            return [name]
        found = registry_find(lambda info: info.type == "task" and info.name.startswith(f"{package}/"))
        raise _unknown(name, [registry_info(each).name for each in found], f"the Python package {package}")
    if not file.is_file():
        raise Problem(f"{file} does not exist.")
    if IN_SPEC.search(name):
        return [name]
    compile(file.read_bytes(), file, "exec", dont_inherit=True)
    known = [task for task, _ in parse_decorators(file, "task")]
    wanted = known if name.endswith(".py") else [name.rpartition("@")[2]]
    if not wanted:
        raise Problem(f"{file} has no function with @task.")
    if wanted[0] not in known:
        raise _unknown(wanted[0], known, str(file))
    return [f"{file}@{task}" for task in wanted]


def load_task(name: str, args: Json, folder: str) -> Task:
    file = file_of(name)
    # Inspect knows a task by its path from the working folder, which must not depend on where a run starts.
    os.chdir(file.parent if file else folder)
    if file and b"inspect_flow" in file.read_bytes():
        from .spec_file import add_earlier_names, spec_in

        add_earlier_names()
        if place := IN_SPEC.search(name):
            task: Task = spec_in(file, args, {})[0].tasks[int(place[1])]
            return task
    local = f"{file.name}@{name.rpartition('@')[2]}" if file else name
    tasks = load_tasks([local], registry_kwargs(**args))
    if len(tasks) != 1:
        raise Problem(f"{name} stands for {len(tasks)} tasks. Name one of them.")
    return tasks[0]


def args_taken(name: str, task: Task, args: Json) -> Json:
    if name.startswith("hf/") or IN_SPEC.search(name):
        return args
    function = registry_lookup("task", registry_info(task).name)
    parameters = inspect.signature(function).parameters if callable(function) else {}
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return args
    return {key: value for key, value in args.items() if key in parameters}
