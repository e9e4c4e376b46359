"""What Scout makes of Claude Code sessions, ATIF trajectories and transcript databases."""

import asyncio
import json
import sys
from types import SimpleNamespace

from inspect_ai.event import timeline_build
from inspect_scout import TranscriptContent, transcripts_db, transcripts_from
from inspect_scout.sources import atif, claude_code
from inspect_scout.sources._atif import transcripts as atif_module


class Fields(SimpleNamespace):
    def __getattr__(self, name):
        return None


def with_fields(value, key=None):
    if isinstance(value, list):
        return [with_fields(item) for item in value]
    if isinstance(value, dict) and key not in ("extra", "arguments"):
        return Fields(**{name: with_fields(item, name) for name, item in value.items()})
    return value


# Scout parses ATIF with Harbor's models, a large package that needs a newer Python. The mapping is still Scout's own.
atif_module.import_trajectory_model = lambda: Fields(model_validate_json=lambda data: with_fields(json.loads(data)))


def agents(span):
    return [{"name": item.name, "agents": agents(item)} for item in span.content if item.type == "span"]


def dump(transcript):
    plain = lambda item: json.loads(item.model_dump_json(exclude_none=True))
    content = {"messages", "events", "timelines", "metadata"}
    return {
        "info": {
            **transcript.model_dump(exclude_none=True, exclude=content),
            "metadata": {key: transcript.metadata[key] for key in transcript.metadata},
        },
        "messages": [plain(message) for message in transcript.messages],
        "events": [plain(event) for event in transcript.events],
        "agents": agents(timeline_build(transcript.events).root),
    }


async def read(database):
    async with transcripts_from(database).reader() as reader:
        content = TranscriptContent(messages="all", events="all")
        return [dump(await reader.read(info, content)) async for info in reader.index()]


async def run(step):
    if "claude_code" in step:
        return [dump(transcript) async for transcript in claude_code(step["claude_code"])]
    if "atif" in step:
        return [dump(transcript) async for transcript in atif(step["atif"])]
    if "insert" in step:
        async with transcripts_db(step["database"]) as database:
            for source in step["insert"]:
                await database.insert(transcripts_from(source) if source.endswith(".eval") else claude_code(source))
    return await read(step["database"])


async def main():
    with open(sys.argv[1]) as file:
        steps = json.load(file)
    results = {name: await run(step) for name, step in steps.items()}
    with open(sys.argv[2], "w") as file:
        json.dump(results, file)


asyncio.run(main())
