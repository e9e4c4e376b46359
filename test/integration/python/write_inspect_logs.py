"""Runs a scripted evaluation with the current Inspect AI. With "kill", the process dies in the middle of it."""

import asyncio
import json
import os
import signal
import sys
from pathlib import Path

from inspect_ai import Task, eval
from inspect_ai.dataset import Sample
from inspect_ai.event import timeline_build
from inspect_ai.log import transcript
from inspect_ai.model import (
    ChatMessageAssistant,
    ChatMessageSystem,
    ChatMessageUser,
    ContentImage,
    ContentReasoning,
    ContentText,
    ModelAPI,
    ModelCall,
    ModelOutput,
    ModelUsage,
    modelapi,
)
from inspect_ai.scorer import Score, includes, mean, scorer
from inspect_ai.solver import generate, solver, use_tools
from inspect_ai.tool import ToolCall, ToolError, tool

request = json.loads(Path(sys.argv[1]).read_text())
IMAGE = "data:image/png;base64," + "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJ" * 4
LONG = 'Größe "quoted" \\ 🙂 NaN and more text.\n' * 8


class Scripted(ModelAPI):
    def __init__(self, model_name, base_url=None, api_key=None, config=None, **args):
        super().__init__(model_name, base_url, api_key, [], config)

    async def count_text_tokens(self, text):
        return len(text) // 4

    async def generate(self, input, tools, tool_choice, config):
        turn = sum(message.role == "tool" for message in input)
        calls = [ToolCall(f"call{turn}", "look", {"what": ["text", "image", "fail"][turn % 3], "note": None})]
        content = [ContentReasoning(reasoning=LONG), ContentText(text=f"Turn {turn}. {LONG}")]
        message = ChatMessageAssistant(content=content, tool_calls=calls if turn < 3 else None)
        output = ModelOutput.from_message(message)
        output.usage = ModelUsage(input_tokens=10, output_tokens=5, total_tokens=15)
        sent = {"messages": [{"role": item.role, "content": item.text} for item in input]}
        return output, ModelCall.create(sent, {"text": LONG})


@modelapi(name="scripted")
def scripted():
    return Scripted


@tool
def look():
    async def execute(what: str, note: str | None = None):
        """Looks at something.

        Args:
            what: What to look at.
            note: A remark.
        """
        if what == "fail":
            raise ToolError("Nothing to see.")
        return LONG if what == "text" else [ContentText(text="A picture"), ContentImage(image=IMAGE)]

    return execute


@solver
def observe():
    async def solve(state, generate):
        if state.sample_id == "broken":
            raise RuntimeError("The solver broke.")
        if state.sample_id == "cut":
            state.message_limit = 4
        if state.sample_id == request.get("kill"):
            await asyncio.sleep(1)
            os.kill(os.getpid(), signal.SIGKILL)
        transcript().info({"long": LONG, "nothing": None})
        state.store.set("seen", LONG)
        if state.sample_id == 1:
            await generate(state)
            transcript().add_timeline(timeline_build(list(transcript().events), name="own"))
        return state

    return solve


@scorer(metrics=[mean()])
def partial():
    async def score(state, target):
        if state.sample_id == "a/../b c":
            return Score.unscored()
        return Score(value=0.5, explanation=LONG * 10, metadata={"success": False} if state.epoch == 2 else None)

    return score


picture = [ChatMessageSystem(content=LONG), ChatMessageUser(content=[ContentText(text="See"), ContentImage(image=IMAGE)])]
samples = [
    Sample(id=1, input="First " + LONG, target="Turn", metadata={"level": {"n": 1}, "long": LONG * 10, "big": [LONG] * 9}),
    Sample(id="picture", input=picture, target=["Turn", "other"]),
    Sample(id="a/../b c", input=LONG * 30, target=LONG * 30),
    Sample(id="broken", input="attachment://not-a-reference", target="x"),
    Sample(id="cut", input="Stop early", target="x"),
    Sample(id="last", input="Last", target="x"),
]
task = Task(
    name="suite/probe",
    dataset=samples,
    solver=[use_tools(look()), observe(), generate()],
    scorer=[partial(), includes()],
    metadata={"owner": "tests"},
)
logs = [
    eval(
        task,
        model="scripted/model",
        model_roles={"grader": "scripted/grader"},
        temperature=0.5,
        tags=["one", "two"],
        epochs=2,
        log_dir=request["folder"],
        log_format=log_format,
        log_buffer=1,
        log_model_api=True,
        max_samples=1,
        fail_on_error=False,
        display="none",
        ctl_server=False,
    )[0].location
    for log_format in request["formats"]
]
Path(sys.argv[2]).write_text(json.dumps(logs))
