"""Runs a spec file of Inspect Flow."""

import ast
import inspect
import sys
from pathlib import Path
from typing import Any

import inspect_flow
from inspect_ai.model import GenerateConfig
from inspect_flow import FlowDependencies, FlowOptions, FlowSpec
from inspect_flow._types.flow_types import NotGiven
from pydantic import BaseModel

from .channel import Json
from .patches import name_editable_packages

AFTER_LOAD = "_inspect_flow_after_load"
AFTER_INSTANTIATE = "_inspect_flow_after_instantiate"
RESULT = "__inquest_result__"


class FlowJob(FlowSpec):
    """The earlier name of a spec, which always ran in an environment of its own."""

    def __init__(self, **fields: Any) -> None:
        if isinstance(fields.get("dependencies"), list):
            fields["dependencies"] = FlowDependencies(additional_dependencies=fields["dependencies"])
        super().__init__(**{"execution_type": "venv", **fields} if fields.get("tasks") else fields)


class EarlierOptions(FlowOptions):
    bundle_url_map: dict[str, str] | None = None


def add_earlier_names() -> None:
    vars(inspect_flow).update(
        FlowJob=FlowJob,
        FlowOptions=EarlierOptions,
        FlowGenerateConfig=GenerateConfig,
        FlowInclude=lambda config_file_path: config_file_path,
    )


def _with_nones(record: Any) -> Any:
    """Earlier guards compare a field that was left out with None."""
    if isinstance(record, BaseModel):
        for name, value in vars(record).items():
            vars(record)[name] = None if isinstance(value, NotGiven) else _with_nones(value)
    return [_with_nones(item) for item in record] if isinstance(record, list) else record


def as_spec(data: Json) -> FlowSpec:
    return FlowSpec.model_validate(data)


def call_with(function: Any, offered: Json) -> Any:
    parameters = inspect.signature(function).parameters
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return function(**{name: value for name, value in offered.items() if takes_all or name in parameters})


def spec_in(file: Path, variables: Json, including: Json) -> tuple[Any, Json]:
    """What the file's last statement gives, and the file's globals."""
    add_earlier_names()
    name_editable_packages()
    tree = ast.parse(file.read_bytes(), file)
    last = tree.body[-1] if tree.body else None
    if isinstance(last, ast.Expr | ast.Assign | ast.AnnAssign) and last.value:
        kept = ast.NamedExpr(ast.Name(RESULT, ast.Store()), last.value)
        last.value = ast.copy_location(kept, last.value)
    names: Json = {"__name__": "__flow__", "__file__": str(file), "__flow_vars__": variables}
    # Only a file that looks at them needs the other specs to be valid for Inspect Flow.
    if b"__flow_including_jobs__" in file.read_bytes():
        names["__flow_including_jobs__"] = {path: _with_nones(as_spec(spec)) for path, spec in including.items()}
    sys.path.insert(0, str(file.parent))
    try:
        exec(compile(ast.fix_missing_locations(tree), file, "exec", dont_inherit=True), names)
        if isinstance(last, ast.FunctionDef) and not last.decorator_list:
            return call_with(names[last.name], variables), names
    finally:
        sys.path.remove(str(file.parent))
    return names.get(RESULT), names
