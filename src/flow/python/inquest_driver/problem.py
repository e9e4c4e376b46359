"""An exception as a short message that names the user's line."""

import re
import sysconfig
import traceback
from pathlib import Path

from .channel import Json


class Problem(Exception):
    """Its message names the cause and the fix."""


def is_library(file: str | Path) -> bool:
    path = Path(file)
    installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return installed or path.is_relative_to(sysconfig.get_path("stdlib")) or path.parent == Path(__file__).parent


def _is_users(file: str) -> bool:
    return not file.startswith("<") and not is_library(file)


def described(error: BaseException) -> Json:
    # Inspect words these for a terminal.
    text = re.sub(r"\[/?(bold|blue|red)[a-z ]*\]|ERROR(\[/bold\])?: ", "", str(error)).strip()
    if not isinstance(error, Problem) and type(error).__name__ != "PrerequisiteError":
        text = f"{type(error).__name__}: {text}"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_users(frame.filename)]
    return {
        "message": f"{frames[-1].filename}:{frames[-1].lineno}  {text}" if frames else text,
        "missing": error.name if isinstance(error, ModuleNotFoundError) else None,
        "traceback": "".join(traceback.format_exception(error)),
    }
