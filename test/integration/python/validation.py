"""Reads validation files, checks results and loads stored records with Inspect Scout."""

import asyncio
import json
import sys

from inspect_scout import Result, validation_set
from inspect_scout._recorder.validation import ValidationResults
from inspect_scout._validation.types import ValidationSetSpec
from inspect_scout._validation.validate import validate


def read(path):
    return [case.model_dump(exclude_none=True) for case in validation_set(path).cases]


def check(trial):
    spec = ValidationSetSpec.model_validate(trial["spec"])
    stored = ValidationResults.model_validate(trial["report"])
    verdicts = None
    if isinstance(spec.predicate, str):
        verdicts = [
            asyncio.run(validate(spec, Result.model_validate(result), case.target, case.labels, case.predicate))
            for case, result in zip(spec.cases, trial["results"], strict=True)
        ]
    return {
        "verdicts": verdicts,
        "stored": stored.model_dump(),
        "recomputed": ValidationResults.from_entries(stored.entries).model_dump(),
    }


with open(sys.argv[1], encoding="utf-8") as source:
    request = json.load(source)
answer = {
    "files": {name: read(path) for name, path in request["files"].items()},
    "trials": {name: check(trial) for name, trial in request["trials"].items()},
}
with open(sys.argv[2], "w", encoding="utf-8") as output:
    json.dump(answer, output)
