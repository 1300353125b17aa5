"""Serves the benchmark: a request in JSON on each line of stdin, and a reply on each line of stdout.

A request is {"call": "module.function", "args": [...]}. Modules load on first
use, so that a kernel is not started from a process that holds all the peers.
"""

import importlib
import json
import sys
import time
import traceback
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any


def find(name: str) -> Any:
    module, _, function = name.rpartition(".")
    return getattr(importlib.import_module(module), function) if module else globals()[function]


@cache
def prepared(peer: str, input_file: str) -> Any:
    """Returns a peer's job. What the peer does before it returns the job is not timed."""
    return find(peer)(json.loads(Path(input_file).read_text()))


def repeat(peer: str, input_file: str, calls: int) -> dict[str, Any]:
    """Times so many calls of a peer's job, as Repeat does in Go."""
    job: Callable[[], Any] = prepared(peer, input_file)
    start = time.perf_counter()
    for _ in range(calls):
        answer = job()
    return {"Seconds": (time.perf_counter() - start) / calls, "Answer": [float(x) for x in answer]}


def main() -> None:
    replies, sys.stdout = sys.stdout, sys.stderr  # what a peer prints is not a reply
    for line in sys.stdin:
        request = json.loads(line)
        try:
            reply = json.dumps({"Result": find(request["call"])(*request["args"] or [])}, allow_nan=False)
        except Exception:  # noqa: BLE001 - the Go side reports it
            reply = json.dumps({"Error": traceback.format_exc()})
        print(reply, file=replies, flush=True)


if __name__ == "__main__":
    main()
