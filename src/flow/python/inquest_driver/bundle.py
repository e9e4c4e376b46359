"""Inspect's static viewer, with a copy of every log of the sweep."""

from inspect_ai.log import bundle_log_dir

from .channel import Channel


def bundle(channel: Channel) -> None:
    request = channel.request
    bundle_log_dir(request["log_dir"], request["bundle_dir"], overwrite=request["overwrite"])
