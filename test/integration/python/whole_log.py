"""A log as Inspect reads it, with its samples."""

import json
import sys
from pathlib import Path

from inspect_ai.log import read_eval_log

log = read_eval_log(json.loads(Path(sys.argv[1]).read_text())["path"])
Path(sys.argv[2]).write_text(log.model_dump_json(exclude_none=True))
