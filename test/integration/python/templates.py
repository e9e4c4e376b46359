"""Renders templates as Scout does. One that fails gives null."""

import json
import sys

from inspect_scout._llm_scanner._llm_scanner import _render_template
from jinja2 import TemplateError


def render(template, variables):
    try:
        return _render_template(template, variables)
    except TemplateError:
        return None


with open(sys.argv[1]) as source, open(sys.argv[2], "w") as output:
    job = json.load(source)
    json.dump([render(template, job["variables"]) for template in job["templates"]], output)
