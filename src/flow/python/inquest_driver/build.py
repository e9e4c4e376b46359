"""A task with the spec's fields applied."""

import contextlib
import math
from typing import Any

from inspect_ai import Epochs, Task, task_with
from inspect_ai._eval.loader import scorer_from_spec, solver_from_spec
from inspect_ai._util.registry import registry_kwargs
from inspect_ai.model import GenerateConfig, Model, get_model
from inspect_ai.model._model import init_active_model, init_model_roles
from inspect_ai.scorer._scorer import ScorerSpec
from inspect_ai.solver import SolverSpec

from .channel import Channel, Json
from .load import load_task
from .patches import hide_headers, name_editable_packages
from .problem import Problem
from .settings import converted

# Without a bound, Inspect retries for ever.
DEFAULT_RETRIES = 5


def _config(model: Json) -> GenerateConfig:
    seconds = {name: math.ceil(value) for name, value in model["config"].items() if name.endswith("timeout")}
    return GenerateConfig(**{**model["config"], **seconds})


def _model(model: Json, own: Model | None = None) -> Model:
    given = {name: model[name] for name in ("role", "default", "base_url", "api_key", "memoize") if name in model}
    args = model.get("model_args", {})
    hide_headers({**model["config"].get("extra_headers", {}), **args.get("default_headers", {})})
    if own is None:
        return get_model(model["name"], config=_config(model), **given, **args)
    if not given and not args:
        return own
    kept = {"base_url": own.api.base_url, "api_key": own.api.api_key, **own.model_args}
    return get_model(model["name"], config=own.config, **{**kept, **given, **args})


def _solver(step: Json) -> Any:
    return solver_from_spec(SolverSpec(step["name"], step["args"], step["args"]))


def _scorer(step: Json) -> Any:
    return scorer_from_spec(ScorerSpec(scorer=step["name"]), None, **registry_kwargs(**step["args"]))


def _stand_in(entry: Json) -> Model:
    """For get_model() in the function of a task that may yet name its own model."""
    with contextlib.suppress(Exception):
        return _model(entry["fallback"])
    return get_model("none/none")


def build(channel: Channel, entry: Json, name: str) -> tuple[Task, Json]:
    """The task, and the model that was chosen for it."""
    name_editable_packages()
    init_model_roles({})
    chosen = entry.get("model")
    model = _model(chosen) if chosen else _stand_in(entry)
    roles: dict[str, Any] = {
        role: [_model(one) for one in each] if isinstance(each, list) else _model(each)
        for role, each in entry["model_roles"].items()
    }
    init_active_model(model, model.config)
    init_model_roles(roles)
    task = load_task(name, entry["args"], entry["folder"])
    if entry.get("version", task.version) != task.version:
        raise Problem(f"The task's version is {task.version}, not {entry['version']}.")
    if not chosen:
        chosen = channel.ask("model", str(task.model) if task.model else None).result()
        model = _model(chosen, task.model)
    fields = converted(entry["fields"])
    if "solver" in entry:
        solvers = [_solver(step) for step in entry["solver"]]
        fields["solver"] = solvers[0] if len(solvers) == 1 else solvers
    if "scorer" in entry:
        fields["scorer"] = [_scorer(step) for step in entry["scorer"]]
    if "epochs" in fields and not fields["epochs"].reducer:
        fields["epochs"] = Epochs(fields["epochs"].epochs, task.epochs_reducer)
    retries = DEFAULT_RETRIES if model.config.max_retries is None else model.config.max_retries
    task_with(
        task,
        model=model,
        # In Inspect the task's settings win over the model's.
        config=GenerateConfig(max_retries=retries).merge(task.config).merge(_config(chosen)),
        model_roles={**(task.model_roles or {}), **roles},
        metadata={**(task.metadata or {}), **entry["metadata"]} or None,
        tags=list(dict.fromkeys([*(task.tags or []), *entry["tags"]])) or None,
        **fields,
    )
    return task, chosen
