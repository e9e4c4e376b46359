"""Three judgements of Inspect's that are too narrow for a sweep."""

import contextlib
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points

_HEADERS: set[str] = set()


def _widen(module: str, function: str, names: set[str]) -> None:
    with contextlib.suppress(ImportError, KeyError):
        members = vars(import_module(module))
        original = members[function]
        members[function] = lambda name: name.lower() in names or original(name)


def hide_headers(names: Iterable[str]) -> None:
    """Inspect logs a header unless its name looks like a credential's, and any header may hold a key."""
    _HEADERS.update(name.lower() for name in names)
    _hide_headers()


@cache
def _hide_headers() -> None:
    _widen("inspect_ai._util.redact", "is_credential_name", _HEADERS)


def hide_arguments(secrets: list[str]) -> None:
    """Inspect logs the arguments of every task, solver and scorer as they are, under whatever name each gives them."""
    members = vars(import_module("inspect_ai._util.registry"))
    original = members["registry_value"]

    def logged(value: object) -> object:
        return "<redacted>" if isinstance(value, str) and value in secrets else original(value)

    members["registry_value"] = logged


@cache
def name_editable_packages() -> None:
    """Inspect drops the `package/` of an editable package whose distribution has another name."""
    packages = {entry.module.partition(".")[0].lower() for entry in entry_points(group="inspect_ai")}
    _widen("inspect_ai._util.package", "package_is_installed_editable", packages)
