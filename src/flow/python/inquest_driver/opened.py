"""Which of its own files a task reads while it is built, such as prompts and questions."""

import contextlib
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from .problem import is_library

_watching: list[set[str]] = []


def _note(event: str, args: tuple[object, ...]) -> None:
    if _watching and event == "open" and isinstance(args[0], str) and args[1] == "r":
        _watching[-1].add(str(Path(args[0]).absolute()))


@cache
def _install() -> None:
    sys.addaudithook(_note)


def _is_data(file: Path, home: Path) -> bool:
    if not file.is_relative_to(home) or file.suffix in (".py", ".pyc") or is_library(file):
        return False
    return file.is_file() and not any(part.startswith(".") for part in file.relative_to(home).parts)


@contextlib.contextmanager
def files_read(task_file: Path | None) -> Iterator[list[Path]]:
    """Once the block ends, the list has the files that it read at or below the task's folder."""
    _install()
    opened: set[str] = set()
    found: list[Path] = []
    _watching.append(opened)
    try:
        yield found
    finally:
        _watching.pop()
    if task_file:
        home = task_file.parent.resolve()
        found += sorted(file for file in {Path(name).resolve() for name in opened} if _is_data(file, home))
