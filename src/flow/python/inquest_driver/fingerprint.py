"""What identifies the code behind a task, solver or scorer."""

import ast
import hashlib
import importlib.metadata
import importlib.util
import inspect
import json
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from inspect_ai._util.registry import RegistryType, registry_lookup

from .problem import is_library


def file_of(name: str) -> Path | None:
    """The file in `FILE` or `FILE@FUNCTION`."""
    path = name if name.endswith(".py") else name.rpartition("@")[0]
    return Path(path) if path.endswith(".py") else None


def digest(file: Path) -> str:
    hashed = hashlib.sha256()
    with file.open("rb") as stream:
        while block := stream.read(1 << 20):
            hashed.update(block)
    return hashed.hexdigest()


def _files_along(root: Path, parts: list[str]) -> Iterator[Path]:
    for count in range(len(parts) + 1):
        stem = root.joinpath(*parts[:count])
        # The root of a relative import is a package, and that of an absolute one is not imported.
        yield from (file for file in (stem / "__init__.py", Path(f"{stem}.py")) if count and file.is_file())


def _local_root(package: str) -> list[Path]:
    try:
        found = importlib.util.find_spec(package)
    except (ImportError, ValueError):
        return []
    places = [*(found.submodule_search_locations or [found.origin or ""])] if found else []
    return [Path(place).parent for place in places if Path(place).is_absolute() and not is_library(place)]


def _imported(file: Path, home: Path) -> Iterator[Path]:
    try:
        tree = ast.parse(file.read_bytes())
    except SyntaxError:
        return
    for node in ast.walk(tree):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        module, level = (node.module, node.level) if isinstance(node, ast.ImportFrom) else (None, 0)
        for alias in node.names:
            parts = (f"{module}.{alias.name}" if module else alias.name).split(".")
            if level:
                root = file.parents[min(level, len(file.parents)) - 1]
                yield from _files_along(root.parent, [root.name, *parts])
            else:
                for root in (home, *_local_root(parts[0])):
                    yield from _files_along(root, parts)


def _local_code(file: Path) -> list[str]:
    """Hashes of a file, and of all that it imports from outside installed packages."""
    seen, left = {file}, [file]
    while left:
        found = set(_imported(left.pop(), file.parent)) - seen
        seen |= found
        left += found
    return sorted({digest(each) for each in seen})


@cache
def _versions(package: str) -> list[str]:
    versions = set()
    for name in importlib.metadata.packages_distributions().get(package, [package]):
        distribution = importlib.metadata.distribution(name)
        origin = json.loads(distribution.read_text("direct_url.json") or "{}")
        # A commit or a folder can change under one version number.
        files = sorted(str(file.hash.value) for file in distribution.files or [] if file.hash and file.suffix == ".py")
        content = hashlib.sha256("".join(files).encode()).hexdigest() if origin else ""
        versions.add(f"{name}=={distribution.version} {content}")
    return sorted(versions)


def code_of(name: str, *kinds: RegistryType) -> list[str]:
    file = file_of(name)
    if file:
        return _local_code(file)
    found = next(filter(None, (registry_lookup(kind, name) for kind in kinds)), None)
    if not callable(found):
        return []
    function = inspect.unwrap(found)
    package = function.__module__.partition(".")[0]
    # An upgrade of Inspect itself is no reason to pay again.
    if package == "inspect_ai":
        return []
    file = Path(function.__code__.co_filename)
    return _versions(package) if is_library(file) else _local_code(file)


def forget_neighbours(folder: Path) -> None:
    """Two tasks in different folders may each import their own `prompts`."""
    prefix = str(folder)
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") if inspect.ismodule(module) else None
        # There are thousands of modules, and building a path for each would take longer than building the task.
        if not isinstance(file, str) or not file.startswith(prefix):
            continue
        stem = folder.joinpath(*name.split("."))
        if file in (f"{stem}.py", str(stem / "__init__.py")):
            del sys.modules[name]
