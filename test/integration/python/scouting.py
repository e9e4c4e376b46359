"""Shared by the scripts that run Scout: a scripted judge, and what Scout's readers make of a scan."""

import json
import math

import pandas as pd
from inspect_ai.model import ChatMessageAssistant, ModelAPI, ModelOutput, ModelUsage, get_model, modelapi
from inspect_ai.tool import ToolCall
from inspect_scout import scan_results_df, scan_status

JSON_COLUMNS = """input_ids metadata message_references event_references validation_target validation_result
    scan_model_usage scan_tags scan_metadata transcript_metadata""".split()


def output_of(reply):
    """A reply is text, `{"refusal": true}`, or the arguments of a call to the answer tool."""
    if isinstance(reply, str):
        output = ModelOutput.from_content("judge", reply)
    elif reply.get("refusal"):
        output = ModelOutput.from_content("judge", "", stop_reason="content_filter")
    else:
        message = ChatMessageAssistant(content=json.dumps(reply), tool_calls=[ToolCall("call", "answer", reply)])
        output = ModelOutput.from_message(message, stop_reason="tool_calls")
    output.usage = ModelUsage(input_tokens=10, output_tokens=5, total_tokens=15)
    return output


def judge(script):
    """A model that gives the reply of the first `[words, reply]` whose words are all in the prompt."""

    class Judge(ModelAPI):
        def __init__(self, model_name, base_url=None, api_key=None, config=None, **args):
            super().__init__(model_name, base_url, api_key, [], config)

        async def count_text_tokens(self, text):
            return len(text) // 4

        async def generate(self, input, tools, tool_choice, config):
            prompt = "\n".join(message.text for message in input)
            return output_of(next(reply for words, reply in script if all(word in prompt for word in words)))

    @modelapi(name="scripted")
    def scripted():
        return Judge

    return get_model("scripted/judge")


def decoded(name, cell, value_type):
    if cell is pd.NA or (isinstance(cell, float) and math.isnan(cell)):
        return None
    is_json = name in JSON_COLUMNS or (name == "value" and value_type in ("array", "object", "resultset"))
    return json.loads(cell) if is_json and isinstance(cell, str) else cell


def rows_of(frame):
    rows = frame.drop(columns=["input", "scan_events"], errors="ignore").to_dict("records")
    return [{name: decoded(name, cell, row["value_type"]) for name, cell in row.items()} for row in rows]


def read_scan(location):
    status = scan_status(location)
    return {
        "location": location,
        "complete": status.complete,
        "spec": status.spec.model_dump(mode="json"),
        "summary": status.summary.model_dump(mode="json")["scanners"],
        "errors": [error.model_dump() for error in status.errors],
        **{
            unit: {key: rows_of(frame) for key, frame in scan_results_df(location, rows=unit).scanners.items()}
            for unit in ("results", "transcripts")
        },
    }
