"""Has Inspect Flow print specs as `flow config` does, write one of its own, and list its fields."""

import json
import sys
from pathlib import Path

import inspect_flow as flow
from click.testing import CliRunner
from inspect_ai.model import CachePolicy, GenerateConfig, ResponseSchema
from inspect_ai.util import JSONSchema, SandboxEnvironmentSpec
from inspect_flow._cli.main import flow as cli
from inspect_flow._config.write import config_to_yaml


def config(args):
    result = CliRunner().invoke(cli, ["config", "--json", *args])
    return json.loads(result.stdout) if result.exit_code == 0 else {"failed": repr(result.exception)}


def sweep():
    models = flow.models_matrix(
        model=["openai/gpt-5", flow.FlowModel(name="openai/gpt-5-mini", config=GenerateConfig(seed=1))],
        config=flow.configs_matrix(reasoning_effort=["low", "high"], temperature=[0.00001, 1.0]),
    )
    return flow.tasks_matrix(task=["pkg/a", "pkg/b"], model=models, message_limit=[5, 10])


def rich_spec():
    settings = GenerateConfig(
        logit_bias={42: -1.5},
        cache=CachePolicy(expiry="1W"),
        batch=10,
        stop_seqs=["no", "1.0", "\n\n"],
        response_schema=ResponseSchema(name="answer", json_schema=JSONSchema(type="string")),
    )
    task = flow.FlowTask(
        name="pkg/rich",
        args={"subject": "physics", "none": None, "word": "é\n" + "long text " * 30},
        model=flow.FlowModel(name="openai/gpt-5", config=settings, memoize=False, role="main", base_url=None),
        model_roles={"critic": "mockllm/a", "panel": ["mockllm/b", flow.FlowModel(name="mockllm/c")]},
        solver=flow.FlowAgent(name="react", args={"attempts": 2}),
        scorer=[flow.FlowScorer(name="match", args={"numeric": True}), "includes"],
        epochs=flow.FlowEpochs(epochs=3, reducer=["mean", "max"]),
        sandbox=SandboxEnvironmentSpec("docker"),
        sample_id=[0, "007"],
        token_limit=1000,
        fail_on_error=0.5,
        checkpoint=True,
        version="1.0",
        tags=["yes"],
    )
    return flow.FlowSpec(
        log_dir="logs",
        python_version="3.10",
        store=flow.FlowStoreConfig(read=True),
        instantiate="parallel",
        dependencies=flow.FlowDependencies(additional_dependencies=["inspect-evals"], uv_sync_args="--frozen"),
        options=flow.FlowOptions(limit=(2, 5), sandbox=("docker", "compose.yaml"), retry_wait=1.5, log_shared=True),
        env={"DEBUG": "1"},
        tasks=[task, *sweep()],
    )


TYPES = "FlowSpec FlowTask FlowModel FlowSolver FlowAgent FlowScorer FlowOptions FlowDefaults FlowDependencies".split()
given = json.loads(Path(sys.argv[1]).read_text())
Path(given["written"]).write_text(config_to_yaml(rich_spec()))
fields = {name: list(getattr(flow, name).model_fields) for name in TYPES}
output = {
    "fields": {**fields, "FlowGenerateConfig": list(GenerateConfig.model_fields)},
    "configs": {name: config(args) for name, args in given["commands"].items()},
}
Path(sys.argv[2]).write_text(json.dumps(output))
