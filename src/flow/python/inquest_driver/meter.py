"""Makes each model call wait for a permit from the sweep's ledger, and reports what it used."""

import asyncio
import functools
import hashlib
import itertools
import re
import threading
import time
from typing import Any

from inspect_ai.model import GenerateConfig, Model, ModelOutput

from .channel import Channel, Json

# These start a server of their own, on another port each time.
SELF_SERVED = ("vllm", "sglang")
FATAL = re.compile(
    r"insufficient_quota|credit balance is too low|API_KEY_INVALID|enforced_spend_limit_reached"
    r"|reached your specified .{0,20}usage limits|free-models-per-day|Key limit exceeded"
)
# How long samples that need no more calls get to end: when there may be some, and when there are none.
GRACE_SECONDS, SETTLE_SECONDS = 5.0, 0.3


def lane_of(model: Model) -> Json:
    api = model.api
    url = api.base_url or getattr(getattr(api, "client", None), "base_url", None)
    return {
        "model": str(model),
        "endpoint": "" if str(model).startswith(SELF_SERVED) else str(url or ""),
        "account": hashlib.sha256(str(api.api_key).encode()).hexdigest()[:12],
    }


class Meter:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._calls = itertools.count()
        self._replied: set[str] = set()
        self._in_flight = 0
        self._held = 0
        self._last_change = time.monotonic()
        self._samples = 0

    def install(self) -> None:
        """Inspect's hooks miss a call that fails or passes a limit, so each provider's generate() is wrapped."""
        construct = Model.__init__

        @functools.wraps(construct)
        def metered(model: Model, *args: Any, **kwargs: Any) -> None:
            construct(model, *args, **kwargs)
            if "generate" not in vars(model.api):
                vars(model.api)["generate"] = functools.partial(self._generate, model, model.api.generate)

        Model.__init__ = metered  # type: ignore[method-assign, assignment]

    def count_samples(self, change: int) -> None:
        self._samples += change
        self._last_change = time.monotonic()

    async def _generate(
        self, model: Model, generate: Any, input: Any, tools: Any, tool_choice: Any, config: GenerateConfig
    ) -> Any:
        call = next(self._calls)
        ending: Json = {}
        try:
            asked = {"call": call, **lane_of(model), "connections": config.max_connections}
            if await asyncio.wrap_future(self._channel.ask("permit", asked)):
                ending, result = await self._attempt(str(model), generate(input, tools, tool_choice, config))
                if isinstance(result, Exception) and "fatal" not in ending:
                    raise result
                if "fatal" not in ending:
                    return result
        finally:
            self._channel.tell("release", {"call": call, **ending})
        return await self._hold()

    async def _attempt(self, model: str, call: Any) -> tuple[Json, Any]:
        self._in_flight += 1
        try:
            result = await call
        except Exception as error:
            result = error
        finally:
            self._in_flight -= 1
            self._last_change = time.monotonic()
        output = result[0] if isinstance(result, tuple) else result
        if isinstance(output, ModelOutput):
            self._replied.add(model)
            return {"replied": True, "usage": output.usage and output.usage.model_dump(exclude_none=True)}, result
        status = getattr(output, "status_code", None) or getattr(output, "code", None)
        # After a reply, a 401 may be a token that Inspect can renew.
        if status == 402 or FATAL.search(str(output)) or (status in (401, 404) and model not in self._replied):
            return {"fatal": str(output)}, result
        return {}, result

    async def _hold(self) -> None:
        """A call that may not be made waits to be cancelled. As an error, it could be scored or retried."""
        self._held += 1
        if self._held == 1:
            threading.Thread(target=self._stop_when_quiet, daemon=True).start()
        await asyncio.Event().wait()

    def _stop_when_quiet(self) -> None:
        while True:
            time.sleep(SETTLE_SECONDS)
            patience = GRACE_SECONDS if self._samples > self._held else SETTLE_SECONDS
            if self._in_flight == 0 and time.monotonic() - self._last_change >= patience:
                return self._channel.interrupt()
