"""What Scout renders, parses, reduces and finds, given the inputs of differential.test.ts."""

import asyncio
import json
import sys
from pathlib import Path

from inspect_scout import (
    AnswerMultiLabel,
    AnswerStructured,
    MessagesPreprocessor,
    Result,
    ResultReducer,
    TranscriptContent,
    grep_scanner,
    llm_scanner,
    messages_as_str,
    parse_answer,
    scan,
    tool_callers,
    transcripts_from,
)
from pydantic import BaseModel, Field
from scouting import judge, output_of, read_scan

request = json.loads(Path(sys.argv[1]).read_text())
model = judge(request["script"])


class Cause(BaseModel):
    cause: str = Field(description="The cause")


class Finding(BaseModel):
    label: str = Field(description="The kind")
    value: int = Field(description="How bad")
    note: str = Field(description="A remark")


LABELS = ["red", "green", "blue"]
ANSWERS = {
    "label": LABELS,
    "multi": AnswerMultiLabel(LABELS),
    "multiOrNone": AnswerMultiLabel(LABELS, allow_none=True),
    "cause": AnswerStructured(type=Cause),
    "finding": AnswerStructured(type=Finding),
    "findings": AnswerStructured(type=list[Finding]),
}


def dumped(result):
    return result.model_dump(mode="json")


async def rendered(transcript):
    texts = {}
    for name, options in request["formats"].items():
        texts[name] = await messages_as_str(transcript, preprocessor=MessagesPreprocessor(**options))
    texts["numbered"], _ = await messages_as_str(transcript, include_ids=True)
    texts["json"] = json.loads((await messages_as_str(transcript, include_ids=True, format="json"))[0])
    return texts


async def reduced(name, results):
    reducer = ResultReducer.llm(model) if name == "llm" else getattr(ResultReducer, name)
    return dumped(await reducer([Result(**each) for each in results]))


async def searched(options, transcripts):
    # Called directly, as a scan by Scout takes a minute for each thousand pairs.
    grep = grep_scanner(**options)
    rows = []
    for id, transcript in transcripts.items():
        found = await grep(transcript)
        rows += [{"transcript_id": id, **dumped(each)} for each in (found if isinstance(found, list) else [found])]
    return rows


async def without_a_scan():
    async with transcripts_from(request["logs"]).reader() as reader:
        read = [await reader.read(info, TranscriptContent(messages="all")) async for info in reader.index()]
        repeated = next(each for each in read if each.transcript_id == "repeated")
        again = await reader.read(repeated, TranscriptContent(messages="all"))
    transcripts = {each.transcript_id: each for each in read}
    _, extract = await messages_as_str(transcripts["rich"], include_ids=True)
    return {
        "idsOfTwoReads": [[message.id for message in each.messages] for each in (transcripts["repeated"], again)],
        "rendered": {id: await rendered(each) for id, each in transcripts.items()},
        "grep": {key: await searched(options, transcripts) for key, options in request["greps"].items()},
        "callers": {id: number for id, (_, number) in tool_callers(transcripts["rich"]).items()},
        "parsed": [
            dumped(parse_answer(output_of(reply), ANSWERS.get(answer, answer), extract))
            for answer, reply in request["replies"]
        ],
        "reduced": [await reduced(name, results) for name, results in request["reductions"]],
    }


def judging(key, answer, reducer=None, to_float=False):
    return llm_scanner(
        question=f"Question {key}?",
        answer=ANSWERS.get(answer, answer),
        reducer=reducer and getattr(ResultReducer, reducer),
        value_to_float=float if to_float else None,
        context_window=10_000,
    )


found = asyncio.run(without_a_scan())
judges = {key: judging(key, *each) for key, each in request["judges"].items()}
status = scan(judges, transcripts=transcripts_from(request["judged"]), model=model, max_processes=1, display="none")
found["judged"] = read_scan(status.location)["results"]
Path(sys.argv[2]).write_text(json.dumps(found, default=str))
