"""Runs scripted agents under Inspect AI, and dumps each sample with what Inspect and Scout make of its events."""

import asyncio
import json
import sys

from inspect_ai import Task, eval
from inspect_ai.agent import as_tool, handoff, react
from inspect_ai.dataset import Sample
from inspect_ai.event import timeline_branch, timeline_build, timeline_dump
from inspect_ai.log import read_eval_log
from inspect_ai.model import (
    ChatMessageUser,
    CompactionEdit,
    CompactionSummary,
    CompactionTrim,
    GenerateConfig,
    ModelAPI,
    ModelOutput,
    get_model,
)
from inspect_ai.scorer import model_graded_qa
from inspect_ai.solver import generate, solver, system_message, use_tools
from inspect_ai.tool import tool
from inspect_scout import MessagesPreprocessor, Transcript, message_numbering, transcript_messages


async def count_words(self, text):
    return len(text.split())


# The default downloads a tokenizer.
ModelAPI.count_text_tokens = count_words


def scripted(*replies, **options):
    """A model whose replies are texts, (tool, arguments) pairs, or exceptions to raise."""
    script = iter(replies)

    def reply(*_):
        item = next(script)
        if isinstance(item, Exception):
            raise item
        if isinstance(item, str):
            return ModelOutput.from_content("mockllm", item)
        return ModelOutput.for_tool_call("mockllm", item[0], item[1])

    return get_model("mockllm/model", custom_outputs=reply, memoize=False, **options)


@tool
def look():
    async def execute(page: int):
        """Read a page.

        Args:
            page: Its number.
        """
        return f"page {page} " + "word " * 150

    return execute


@tool
def ask():
    async def execute(question: str):
        """Ask an oracle.

        Args:
            question: What to ask.
        """
        return "oracle: " + (await scripted("forty-two").generate(question)).completion

    return execute


@solver
def poll():
    async def solve(state, generate):
        for question in ("first question", "second question"):
            await get_model().generate(question)
        return await generate(state)

    return solve


@solver
def sign_off():
    async def solve(state, generate):
        state.messages.append(ChatMessageUser(content="signed off"))
        return state

    return solve


@solver
def detour():
    async def solve(state, generate):
        await generate(state)
        async with timeline_branch(name="detour", from_anchor="start"):
            await get_model().generate("abandoned question")
        return state

    return solve


def pages(count):
    return [("look", {"page": page}) for page in range(1, count + 1)]


def submit(answer="done"):
    return ("submit", {"answer": answer})


def helper(name):
    model = scripted(("look", {"page": 9}), f"{name} reports")
    return react(name=name, description="Helps.", prompt=f"You are {name}.", tools=[look()], model=model, submit=False)


def compacting(strategy):
    return react(tools=[look()], compaction=strategy, submit=False), scripted(*pages(7), "done")


def scenarios():
    summariser = scripted(*[f"summary {number}" for number in range(1, 9)])
    team = react(tools=[handoff(helper("clerk")), as_tool(helper("scribe"))])
    return {
        "generate": ([system_message("Be brief."), use_tools(look()), generate()], scripted(*pages(2), "done")),
        "configured": (
            [use_tools(look()), generate()],
            scripted(*pages(2), "done", config=GenerateConfig(system_message="Be brief.")),
        ),
        "react": (react(tools=[look()]), scripted(*pages(1), "hmm", "hmm", submit())),
        "team": (team, scripted(("transfer_to_clerk", {}), ("scribe", {"input": "write"}), submit())),
        "handed": (react(tools=[handoff(helper("clerk"))], submit=False), scripted(("transfer_to_clerk", {}))),
        "chain": ([helper("clerk"), helper("scribe")], scripted()),
        "oracle": (react(tools=[ask()], submit=False), scripted(("ask", {"question": "why?"}), "done")),
        "summary": compacting(CompactionSummary(threshold=700, model=summariser, memory=False)),
        "trim": compacting(CompactionTrim(threshold=700, preserve=0.5, memory=False)),
        "edit": compacting(CompactionEdit(threshold=900, keep_tool_uses=1, memory=False)),
        "poll": (poll(), scripted("first answer", "second answer", "done")),
        "signed": ([react(), sign_off()], scripted(submit())),
        "detour": (detour(), scripted("done", "abandoned answer")),
        "outage": (react(tools=[look()]), scripted(*pages(1), RuntimeError("outage"))),
    }


def as_json(record, **options):
    return record.model_dump(mode="json", exclude_none=True, **options)


async def scout_reads(transcript, **options):
    render, _ = message_numbering(MessagesPreprocessor(exclude_system=False))
    segments = transcript_messages(
        transcript, messages_as_str=render, model="mockllm/model", context_window=1_000_000, **options
    )
    return [
        {"span": {"id": segment.span.id, "name": segment.span.name}, "messages": [as_json(m) for m in segment.messages]}
        async for segment in segments
    ]


def describe(log):
    sample = read_eval_log(log.location, resolve_attachments="full").samples[0]
    timeline = timeline_build(sample.events)
    transcript = Transcript(transcript_id="t", messages=sample.messages, events=sample.events, timelines=[timeline])
    settings = {"all": {}, "last": {"compaction": "last"}, "top": {"depth": 1}}
    return {
        **as_json(sample, include={"messages", "events"}),
        "timeline": timeline_dump(timeline),
        "scout": {name: asyncio.run(scout_reads(transcript, **options)) for name, options in settings.items()},
    }


tasks = [
    Task(
        name=name,
        dataset=[Sample(input="the task", target="done")],
        solver=plan,
        model=model,
        scorer=model_graded_qa(model=scripted("GRADE: C")),
    )
    for name, (plan, model) in scenarios().items()
]
logs = eval(tasks, log_dir="logs", display="none", ctl_server=False, max_retries=0, log_realtime=False)
with open(sys.argv[2], "w") as output:
    json.dump({log.eval.task: describe(log) for log in logs}, output)
