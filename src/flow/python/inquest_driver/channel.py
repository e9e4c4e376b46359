"""JSON lines to and from Inquest. The request comes first on stdin, so that its keys are in no file or argument."""

import contextlib
import itertools
import json
import os
import signal
import threading
from concurrent.futures import Future
from typing import Any

Json = dict[str, Any]

ORPHAN_SECONDS = 5


def _kill_group() -> None:
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


class Channel:
    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), encoding="utf-8")
        self._output = os.fdopen(os.dup(1), "w", encoding="utf-8")
        # A task that prints or reads must not reach the protocol.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._lock = threading.RLock()
        self._ids = itertools.count()
        self._asked: dict[int, Future[Any]] = {}
        self._interrupted = False
        self.orphaned = False
        self.request: Json = json.loads(self._input.readline())
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=self._listen, daemon=True).start()

    def tell(self, kind: str, data: object, question: int | None = None) -> None:
        line = json.dumps({"inquest": kind, "data": data, "id": question}, allow_nan=False)
        with self._lock, contextlib.suppress(BrokenPipeError):
            print(line, file=self._output, flush=True)

    def ask(self, kind: str, data: object) -> Future[Any]:
        answer: Future[Any] = Future()
        # Marked as running, it cannot be cancelled under the thread that completes it.
        answer.set_running_or_notify_cancel()
        question = next(self._ids)
        self._asked[question] = answer
        self.tell(kind, data, question)
        return answer

    def interrupt(self) -> None:
        """Inspect saves its log and clears its sandboxes on one Ctrl-C. A second would cut that short."""
        with self._lock:
            first, self._interrupted = not self._interrupted, True
        if first:
            os.kill(os.getpid(), signal.SIGINT)

    def ignore_interrupts(self) -> None:
        self._interrupted = True
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    def leave(self) -> None:
        """Ends the process, whatever threads a task has left running."""
        if self.orphaned:
            _kill_group()
        os._exit(0)

    def _listen(self) -> None:
        for line in self._input:
            message = json.loads(line)
            if message.get("stop"):
                self.interrupt()
            else:
                self._asked.pop(message["id"]).set_result(message.get("answer"))
        # The input ends when Inquest does, even by SIGKILL. Nobody reads our output then.
        self.orphaned = True
        for descriptor in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        self.interrupt()
        threading.Event().wait(ORPHAN_SECONDS)
        _kill_group()
