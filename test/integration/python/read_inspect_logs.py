"""What Inspect AI and Scout read from each of the given logs."""

import asyncio
import json
import math
import sys
from pathlib import Path

from inspect_ai.log import read_eval_log
from inspect_scout._transcript.eval_log import transcripts_from_logs
from inspect_scout._transcript.types import TranscriptContent

request = json.loads(Path(sys.argv[1]).read_text())


def plain(value):
    """Strict JSON, with NaN as the text "NaN"."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    return "NaN" if isinstance(value, float) and math.isnan(value) else value


def dumped(models):
    return [model.model_dump(exclude_none=True) for model in models]


async def events_from_scout(path, sample):
    async with transcripts_from_logs(path).reader() as reader:
        infos = [info async for info in reader.index() if info.transcript_id == sample.uuid]
        return (await reader.read(infos[0], TranscriptContent(events="all"))).events


def samples(path):
    found = []
    for sample in read_eval_log(path, resolve_attachments=True).samples or []:
        # Inspect no longer reads the message pool of a version 3 log, and leaves the inputs empty. Scout does.
        unresolved = any(getattr(event, "input_refs", None) for event in sample.events)
        events = asyncio.run(events_from_scout(path, sample)) if unresolved else sample.events
        key = {"id": str(sample.id), "epoch": sample.epoch}
        found.append({**key, "messages": dumped(sample.messages), "events": dumped(events)})
    return found


def looked_up(metadata):
    # Scout decodes a nested value only when it is looked up by name.
    return {name: metadata[name] for name in list(metadata)}


async def transcripts(path):
    found = []
    async with transcripts_from_logs(path).reader() as reader:
        async for info in reader.index():
            fields = {**info.model_dump(exclude_none=True), "metadata": looked_up(info.metadata)}
            read = await reader.read(info, TranscriptContent(messages="all"))
            found.append({"info": fields, "metadata": looked_up(read.metadata)})
    return found


result = {path: {"samples": samples(path), "transcripts": asyncio.run(transcripts(path))} for path in request["logs"]}
Path(sys.argv[2]).write_text(json.dumps(plain(result), default=str))
