"""Sends a stack's /getSalt and /login to the built functions, which start cold."""

import threading
from contextlib import ExitStack
from typing import Any
from unittest import mock

from benchmarks.rig import requests
from benchmarks.rig.bench import Rig
from benchmarks.rig.process import Process
from saltgate_local.stack import Stack

BUILT = {"get_salt": requests.get_salt, "login": requests.login}


class Gateway(ExitStack):
    """As on Lambda, a request that finds every container busy starts another."""

    def __init__(self, rig: Rig, stack: Stack) -> None:
        super().__init__()
        self._rig, self._stack, self._in_process = rig, stack, stack.invoke
        self._idle: dict[str, list[Process]] = {name: [] for name in BUILT}
        self._running = self.enter_context(ExitStack())
        self._lock = threading.Lock()
        self.enter_context(mock.patch.object(stack, "invoke", self._invoke))

    def cool_down(self) -> None:
        with self._lock:
            self._running.close()
            self._idle = {name: [] for name in BUILT}

    def warm_up(self, device: requests.Device) -> None:
        for name, event in BUILT.items():
            self._invoke(name, event(device))

    def _invoke(self, name: str, event: requests.Event) -> Any:
        if name not in BUILT:
            return self._in_process(name, event)
        with self._lock:
            idle = self._idle[name]
            if not idle:
                idle.append(self._running.enter_context(self._rig.function(name, self._stack)))
            process = idle.pop()
        result = process.invoke(event).result
        idle.append(process)
        return result
