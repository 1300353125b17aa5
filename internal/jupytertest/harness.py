"""A quantcell kernel under jupyter_client, and what one request brings back."""

import os
import re
import signal
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager

TIMEOUT = 120  # seconds; only there to end a test that has hung

Message = dict[str, Any]


@dataclass
class Outcome:
    """The content of a reply, and what was published between busy and idle."""

    reply: dict[str, Any]
    outputs: list[Message]

    def contents(self, kind: str) -> list[dict[str, Any]]:
        return [m["content"] for m in self.outputs if m["msg_type"] == kind]

    def stream(self, name: str = "stdout") -> str:
        return "".join(c["text"] for c in self.contents("stream") if c["name"] == name)

    @property
    def value(self) -> str:
        assert self.reply["status"] == "ok", self.traceback
        return str(self.contents("execute_result")[0]["data"]["text/plain"])

    @property
    def traceback(self) -> str:
        return re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(self.reply.get("traceback", [])))


class Notebook:
    """One client of a kernel."""

    def __init__(self, manager: KernelManager) -> None:
        self.manager = manager
        self.identity = str(uuid.uuid4())
        self.client = self.connect()

    def connect(self) -> BlockingKernelClient:
        client: BlockingKernelClient = self.manager.blocking_client()
        client.session.session = self.identity
        client.start_channels(hb=False)
        assert client.get_iopub_msg(timeout=TIMEOUT)["msg_type"] == "iopub_welcome"
        return client

    def reconnect(self) -> None:
        self.close()
        self.client = self.connect()

    def close(self) -> None:
        self.client.stop_channels()

    @property
    def pid(self) -> int:
        return int(self.manager.provisioner.pid)  # type: ignore[union-attr]

    def published(self, request: str) -> Iterator[Message]:
        """Yields what a request publishes from here up to its idle status."""
        while True:
            message = self.client.get_iopub_msg(timeout=TIMEOUT)
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["content"].get("execution_state") == "idle":
                return
            if message["msg_type"] not in ("status", "execute_input"):
                yield message

    def reply(self, request: str) -> dict[str, Any]:
        message = self.client.get_shell_msg(timeout=TIMEOUT)
        assert message["parent_header"]["msg_id"] == request, message
        return dict(message["content"])

    def finish(self, request: str) -> Outcome:
        outputs = list(self.published(request))
        return Outcome(self.reply(request), outputs)

    def run(self, code: str, **options: Any) -> Outcome:
        return self.finish(self.client.execute(code, **{"stop_on_error": False, **options}))

    def ok(self, code: str) -> Outcome:
        outcome = self.run(code)
        assert outcome.reply["status"] == "ok", outcome.traceback
        return outcome

    def begin(self, code: str) -> str:
        """Sends a cell that prints something, and returns once it has."""
        request = self.client.execute(code, stop_on_error=False)
        first = next(self.published(request))
        assert first["msg_type"] != "error", self.finish(request).traceback
        return str(request)

    def send(self, kind: str, content: dict[str, Any]) -> str:
        message = self.client.session.msg(kind, content)
        self.client.shell_channel.send(message)
        return str(message["header"]["msg_id"])

    def interrupt(self, way: str = "message") -> None:
        if way == "signal":
            os.kill(self.pid, signal.SIGINT)
            return
        self.client.control_channel.send(self.client.session.msg("interrupt_request", {}))
        assert self.client.get_control_msg(timeout=TIMEOUT)["content"]["status"] == "ok"


@contextmanager
def open_notebook(transport: str = "tcp") -> Iterator[Notebook]:
    with tempfile.TemporaryDirectory() as folder:
        manager = KernelManager(kernel_name="quantcell", transport=transport)
        manager.connection_file = os.path.join(folder, "kernel.json")
        manager.start_kernel(cwd=folder)
        try:
            notebook = Notebook(manager)
            try:
                yield notebook
            finally:
                notebook.close()
        finally:
            manager.shutdown_kernel()
