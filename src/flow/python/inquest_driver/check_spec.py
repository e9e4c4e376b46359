"""Runs a file's @after_load functions on the whole spec."""

from pathlib import Path

from inspect_flow._config.defaults import apply_defaults

from .channel import Channel
from .problem import Problem
from .spec_file import AFTER_LOAD, as_spec, call_with, spec_in


def check_spec(channel: Channel) -> None:
    request = channel.request
    _, names = spec_in(Path(request["file"]), request["vars"], request["including"])
    spec = apply_defaults(as_spec(request["spec"]))
    before = repr(spec)
    for function in [value for value in names.values() if hasattr(value, AFTER_LOAD)]:
        call_with(function, {"spec": spec, "files": request["files"]})
        if repr(spec) != before:
            raise Problem(f"{function.__name__} changes the spec, and @after_load may only check it. Use FlowDefaults.")
