"""Inspect keeps a sample's cost_limit only for models whose prices it has been given."""

from inspect_ai.model import ModelCost, ModelInfo, get_model_info, set_model_cost, set_model_info

from .channel import Json


def set_costs(rates: Json, options: Json) -> None:
    """The spec's own model_cost_config is applied later, by eval_set, and so wins."""
    given = options.get("model_cost_config")
    for name in [*rates, *(given if isinstance(given, dict) else [])]:
        if get_model_info(name) is None:
            set_model_info(name, ModelInfo())
    for name, rate in rates.items():
        set_model_cost(name, ModelCost(**rate))
