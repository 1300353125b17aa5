"""Runs cells in quantcell and in ipykernel, through the same jupyter_client calls."""

from __future__ import annotations

import atexit
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import psutil  # type: ignore[import-untyped, unused-ignore]
from jupyter_client.manager import KernelManager

TIMEOUT = 600  # seconds; only there to end a run that has hung
TRIVIAL = "1 + 1"


class Kernel:
    """A kernel that has just been launched, and its client."""

    def __init__(self, name: str, env: dict[str, str]) -> None:
        self.manager = KernelManager(kernel_name=name)
        quiet = [] if name == "quantcell" else ["--log-level=ERROR"]  # ipykernel warns of plain TCP at each start
        self.manager.start_kernel(env={**os.environ, **env}, stdout=sys.stderr, extra_arguments=quiet)
        self.client = self.manager.blocking_client()
        self.client.start_channels(hb=False)

    def run(self, code: str, may_warn: bool = False) -> str:
        """Returns a cell's output once the kernel has replied and is idle."""
        request, output, warnings = self.client.execute(code), "", ""
        while True:
            message = self.client.get_iopub_msg(timeout=TIMEOUT)
            content = message["content"]
            if message["parent_header"].get("msg_id") != request:
                continue
            if content.get("execution_state") == "idle":
                break
            if message["msg_type"] == "execute_result":
                output += content["data"]["text/plain"]
            elif content.get("name") == "stdout":
                output += content["text"]
            elif content.get("name") == "stderr":
                warnings += content["text"]
        reply = self.client.get_shell_msg(timeout=TIMEOUT)
        while reply["parent_header"]["msg_id"] != request:  # wait_for_ready may have asked more than once
            reply = self.client.get_shell_msg(timeout=TIMEOUT)
        if reply["content"]["status"] != "ok" or (warnings and not may_warn):
            raise RuntimeError("\n".join([warnings, *reply["content"].get("traceback", [])]))
        return output

    def resident(self) -> int:
        return int(psutil.Process(self.manager.provisioner.pid).memory_info().rss)  # type: ignore[union-attr]


@contextmanager
def launched(name: str, env: dict[str, str]) -> Iterator[Kernel]:
    kernel = Kernel(name, env)
    try:
        yield kernel
    finally:
        kernel.client.stop_channels()
        kernel.manager.shutdown_kernel()


running: list[Kernel] = []
at_exit = ExitStack()
atexit.register(at_exit.close)


def open_kernel(name: str, env: dict[str, str] | None) -> int:
    """Starts a kernel that lasts to the end, and returns its number."""
    running.append(at_exit.enter_context(launched(name, env or {})))
    running[-1].client.wait_for_ready(timeout=TIMEOUT)
    return len(running) - 1


def run(number: int, code: str, may_warn: bool = False) -> str:
    return running[number].run(code, may_warn)


def start(name: str, calls: int) -> dict[str, Any]:
    """Times a kernel from its launch to the reply to its first cell."""
    seconds = 0.0
    for _ in range(calls):
        begin = time.perf_counter()
        with launched(name, {}) as kernel:
            kernel.client.execute(TRIVIAL)
            reply = kernel.client.get_shell_msg(timeout=TIMEOUT)["content"]
            seconds += time.perf_counter() - begin
        if reply["status"] != "ok":
            raise RuntimeError(reply)
    return {"Seconds": seconds / calls, "Answer": [reply["execution_count"]]}


def round_trip(number: int, calls: int) -> dict[str, Any]:
    begin = time.perf_counter()
    for _ in range(calls):
        answer = run(number, TRIVIAL)
    return {"Seconds": (time.perf_counter() - begin) / calls, "Answer": [float(answer)]}


def idle_memory(name: str) -> int:
    """Returns the resident bytes of a new kernel, a second after its first cell."""
    with launched(name, {}) as kernel:
        kernel.client.wait_for_ready(timeout=TIMEOUT)
        kernel.run(TRIVIAL)
        time.sleep(1)
        return kernel.resident()


def peak_memory(number: int, code: str) -> int:
    """Returns the most resident bytes seen, every 2 ms, while a cell runs."""
    kernel, done, seen = running[number], threading.Event(), []

    def watch() -> None:
        while not done.wait(0.002):
            seen.append(kernel.resident())

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        kernel.run(code)
    finally:
        done.set()
        watcher.join()
    return max([kernel.resident(), *seen])
