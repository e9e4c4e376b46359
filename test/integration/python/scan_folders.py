"""Runs the Python twin of the scanners in scan-folders.test.ts, and reads that scan and the others that are named."""

import json
import sys
from pathlib import Path

from inspect_ai.scorer import mean
from inspect_scout import (
    Reference,
    Result,
    Transcript,
    ValidationCase,
    ValidationSet,
    llm_scanner,
    scan,
    scan_list,
    scanner,
    transcripts_from,
)
from scouting import judge, read_scan

request = json.loads(Path(sys.argv[1]).read_text())


def result_of(given):
    return Result(**{**given, "references": [Reference(**each) for each in given.get("references", [])]})


def giving(key, by_transcript):
    @scanner(messages="all", events="all", name=key, metrics=[mean()] if key == "numbers" else None)
    def factory():
        async def give(transcript: Transcript):
            given = by_transcript[transcript.transcript_id]
            if isinstance(given, str):
                raise RuntimeError(given)
            return [result_of(each) for each in given] if isinstance(given, list) else result_of(given)

        return give

    return factory()


async def same(result, target):
    return result.value == target


scanners = {key: giving(key, each) for key, each in request["given"].items()}
scanners["judged"] = llm_scanner(question="Is it so?", answer="boolean", model_role="grader")
validation = {
    key: ValidationSet(cases=[ValidationCase(**case) for case in cases], predicate=same if key == "booleans" else "eq")
    for key, cases in request["cases"].items()
}
model = judge(request["script"])
own = scan(
    scanners,
    transcripts=transcripts_from(request["logs"]),
    scans=request["scans"],
    model=model,
    model_roles={"grader": model},
    validation=validation,
    max_processes=1,
    display="none",
)
found = {name: read_scan(location) for name, location in {**request["read"], "own": own.location}.items()}
found["listed"] = {status.spec.scan_id: status.complete for status in scan_list(request["scans"])}
Path(sys.argv[2]).write_text(json.dumps(found, default=str))
