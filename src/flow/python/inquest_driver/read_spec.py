"""A Python spec as the data that a YAML spec would hold."""

import inspect
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from inspect_ai import Task
from inspect_ai._util.registry import (
    is_registry_object,
    registry_info,
    registry_lookup,
    registry_params,
    registry_value,
)
from inspect_ai.model import Model
from inspect_flow import FlowAgent, FlowFactory, FlowSpec, FlowTask
from inspect_flow._types.flow_types import NotGiven
from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from .channel import Channel, Json
from .problem import Problem, is_library
from .spec_file import AFTER_INSTANTIATE, AFTER_LOAD, spec_in

# Their values are the user's own, and go to Python code again.
OPEN_FIELDS = {"args", "model_args", "extra_args", "metadata", "flow_metadata"}


def _name(value: Any, place: str) -> str:
    """The name under which another process finds a registered function."""
    if not is_registry_object(value):
        raise Problem(f"{place} is a Python object with no name. Give its function @task, @solver, @agent or @scorer.")
    info = registry_info(value)
    function: Any = registry_lookup(info.type, info.name)
    file = inspect.unwrap(function).__code__.co_filename
    return info.name if "/" in info.name or is_library(file) else f"{Path(file).resolve()}@{info.name}"


def _model(model: Model, place: str) -> Json:
    key = model.api.api_key
    given = {"base_url": getattr(model, "_explicit_base_url", None), "model_args": model.model_args}
    named = {"name": str(model), "config": model.config.model_dump(mode="json", exclude_none=True)}
    own_key = {} if key in os.environ.values() else {"api_key": key}
    return {**named, **{name: _data(value, place, True) for name, value in {**given, **own_key}.items() if value}}


def _data(value: Any, place: str, is_open: bool = False) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _data(item, f"{place}.{key}", is_open) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_data(item, f"{place}[{index}]", is_open) for index, item in enumerate(value)]
    if isinstance(value, BaseModel) and type(value).__module__.startswith(("inspect_flow", __package__ or "")):
        fields = {"factory", "args"} if isinstance(value, FlowFactory) else value.model_fields_set
        given = {name: item for name, item in vars(value).items() if name in fields and not isinstance(item, NotGiven)}
        data = {
            name: _name(item, place)
            if name == "factory" and callable(item)
            else _data(item, f"{place}.{name}", is_open or name in OPEN_FIELDS)
            for name, item in given.items()
        }
        return {**data, "type": "agent"} if isinstance(value, FlowAgent) else data
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if is_open and isinstance(named := registry_value(value), dict):
        return to_jsonable_python(named)
    if isinstance(value, Model):
        return _model(value, place)
    if isinstance(value, Task):
        raise Problem(f"{place} is a Task object. Put it in the file's own `tasks`, or use FlowTask(factory=...).")
    if callable(value) and not is_open:
        step = {"name": _name(value, place), "args": _data(registry_params(value), place, True)}
        return {**step, "type": "agent"} if registry_info(value).type == "agent" else step
    try:
        return to_jsonable_python(value)
    except ValueError:
        raise Problem(f"{place} is a {type(value).__name__}, which cannot be stored. Give it as plain data.") from None


def read_spec(channel: Channel) -> Json:
    file, variables, including = Path(channel.request["file"]), channel.request["vars"], channel.request["including"]
    spec, names = spec_in(file, variables, including)
    if any(hasattr(value, AFTER_INSTANTIATE) for value in names.values()):
        raise Problem("Inquest does not run @after_instantiate. Set those fields in FlowTask or FlowDefaults.")
    if not isinstance(spec, FlowSpec):
        if not including:
            raise Problem("It gives no spec. End it with FlowSpec(...), or with a function that returns one.")
        spec = FlowSpec()
    if spec.tasks:
        # A Task object cannot be described, so the process that runs it gets it from this file.
        spec.tasks = [
            FlowTask(name=f"{file}@tasks[{index}]", args=variables) if isinstance(task, Task) else task
            for index, task in enumerate(spec.tasks)
        ]
    return {"spec": _data(spec, "spec"), "has_checks": any(hasattr(value, AFTER_LOAD) for value in names.values())}
