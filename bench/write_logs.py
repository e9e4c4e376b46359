"""Writes FOLDER/N.eval for N below COUNT: one real Inspect AI run of a scripted agent, copied under new sample ids."""

import asyncio
import json
import random
import re
import sys
import tempfile
import zipfile
from pathlib import Path

from inspect_ai import Task, eval
from inspect_ai.dataset import Sample
from inspect_ai.model import (
    ChatMessageAssistant,
    ContentReasoning,
    ContentText,
    ModelAPI,
    ModelCall,
    ModelOutput,
    ModelUsage,
    modelapi,
)
from inspect_ai.scorer import includes
from inspect_ai.solver import generate, system_message, use_tools
from inspect_ai.tool import ToolCall, tool

folder = Path(sys.argv[1])
count, samples_per_log, most_turns = map(int, sys.argv[2:])

# Python's own library stands in for the files that an agent reads, and its comments for what it says.
CODE = [line for path in sorted(Path(asyncio.__file__).parent.glob("*.py")) for line in path.read_text().splitlines()]
PROSE = [line.strip("# ") for line in CODE if line.lstrip().startswith("# ")]


def lines(source, seed, most):
    chance = random.Random(seed)
    start = chance.randrange(len(source) - most)
    return "\n".join(source[start : start + chance.randint(1, most)])


class Agent(ModelAPI):
    def __init__(self, model_name, base_url=None, api_key=None, config=None, **args):
        super().__init__(model_name, base_url, api_key, [], config)

    async def count_text_tokens(self, text):
        return len(text) // 4

    async def generate(self, input, tools, tool_choice, config):
        task, turn = input[1].text, sum(message.role == "tool" for message in input)
        seed = f"{turn} {task}"
        call = ToolCall(f"call_{turn}", "bash", {"cmd": f"cat src/part_{random.Random(seed).randrange(9999)}.py"})
        content = [ContentReasoning(reasoning=lines(PROSE, f"why {seed}", 10)), ContentText(text=lines(PROSE, seed, 5))]
        is_done = turn >= random.Random(task).randint(0, most_turns)
        output = ModelOutput.from_message(ChatMessageAssistant(content=content, tool_calls=None if is_done else [call]))
        output.usage = ModelUsage(input_tokens=900, output_tokens=100, total_tokens=1000)
        sent = {"messages": [{"role": message.role, "content": message.text} for message in input]}
        return output, ModelCall.create(sent, {"text": output.completion})


@modelapi(name="scripted")
def scripted():
    return Agent


@tool
def bash():
    async def execute(cmd: str):
        """Runs a command.

        Args:
            cmd: The command.
        """
        return lines(CODE, cmd, 80)

    return execute


task = Task(
    name="repair",
    dataset=[Sample(input=f"Task {n}. {lines(PROSE, n, 8)}", target="loop") for n in range(samples_per_log)],
    solver=[system_message("You repair Python packages."), use_tools(bash()), generate()],
    scorer=includes(),
)
with tempfile.TemporaryDirectory() as scratch:
    [log] = eval(task, model="scripted/agent", log_dir=scratch, log_model_api=True, display="none", ctl_server=False)
    with zipfile.ZipFile(log.location) as archive:
        members = [(member, archive.read(member)) for member in archive.infolist()]
        uuids = [summary["uuid"].encode() for summary in json.loads(archive.read("summaries.json"))]

# Each member is cut where the first four characters of a sample's uuid stand.
start_of_uuid = re.compile(b"|".join(re.escape(uuid[:4]) + b"(?=%s)" % re.escape(uuid[4:]) for uuid in uuids))
pieces = [(member, start_of_uuid.split(content)) for member, content in members]
for number in range(count):
    with zipfile.ZipFile(folder / f"{number}.eval", "w") as copy:
        for member, parts in pieces:
            copy.writestr(member.filename, (b"%04d" % number).join(parts), member.compress_type)
