"""Opens logs with Inspect's reader, and checks what they hold against its JSON Schema."""

import json
import sys
import zipfile
from pathlib import Path

import inspect_ai
from inspect_ai.log import list_eval_logs, read_eval_log, read_eval_log_sample_summaries
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

openapi = json.loads((Path(inspect_ai.__file__).parent / "_view" / "inspect-openapi.json").read_text())
validator = Draft202012Validator({"$ref": "#/components/schemas/EvalLog", "components": openapi["components"]})


def as_written(path):
    if path.endswith(".json"):
        return json.loads(Path(path).read_text())
    with zipfile.ZipFile(path) as archive:
        members = {name: json.loads(archive.read(name)) for name in archive.namelist()}
    samples = [member for name, member in members.items() if name.startswith("samples/")]
    return {**members["header.json"], "samples": samples, "reductions": members.get("reductions.json")}


def opened(path):
    problems = [best_match([error]) for error in validator.iter_errors(as_written(path))]
    return {
        "problems": [f"{problem.json_path}: {problem.message[-300:]}" for problem in problems],
        "log": read_eval_log(path, resolve_attachments="full").model_dump(mode="json", exclude_none=True),
        "header_status": read_eval_log(path, header_only=True).status,
        "summaries": len(read_eval_log_sample_summaries(path)),
        "listed": any(log.name.endswith(Path(path).name) for log in list_eval_logs(str(Path(path).parent))),
    }


paths = json.loads(Path(sys.argv[1]).read_text())
Path(sys.argv[2]).write_text(json.dumps({name: opened(path) for name, path in paths.items()}))
