"""What a cell prints, straight from the kernel and through Jupyter's server."""

import json
import secrets
import socket
import subprocess
import sys
import time
import urllib.request

import psutil
import pytest
import websocket
from harness import TIMEOUT
from jupyter_client.session import Session
from stuck import STUCK


def test_order(notebook):
    outcome = notebook.ok(
        'fmt.Print("a"); fmt.Fprint(os.Stderr, "b"); display.HTML("c"); println("d"); fmt.Print("e"); 6'
    )
    kinds = [m["content"].get("name", m["msg_type"]) for m in outcome.outputs]
    assert kinds == ["stdout", "stderr", "display_data", "stderr", "stdout", "execute_result"]


def test_broken_and_split_characters(notebook):
    outcome = notebook.ok(r"""
for _, b := range []byte("σ€😀") { os.Stdout.Write([]byte{b}); time.Sleep(30 * time.Millisecond) }
fmt.Print("\xff|\xe2")""")
    assert outcome.stream() == "σ€😀\ufffd|\ufffd"


def test_goroutine_prints_after_its_cell(notebook):
    notebook.ok('wake := make(chan bool)\ngo func() { <-wake; fmt.Print("late"); wake <- true }()')
    notebook.client.execute("wake <- true; <-wake;")
    while (message := notebook.client.get_iopub_msg(timeout=TIMEOUT))["msg_type"] != "stream":
        pass
    assert message["content"]["text"] == "late"


@pytest.mark.parametrize(
    "code",
    [
        "make([]float64, 10_000_000)",
        'strings.Repeat("x", 50<<20)',
        "type Node struct{ Next *Node }\nnode := &Node{}\nnode.Next = node\nnode",
        "ring := []any{nil}\nring[0] = ring\nring",
    ],
)
def test_huge_and_cyclic_values_are_abridged(notebook, code):
    (shown,) = notebook.ok(code).contents("execute_result")
    assert len(json.dumps(shown)) < 200_000


def test_endless_printing_keeps_to_bounded_memory(notebook):
    request = notebook.begin('line := strings.Repeat("x", 1<<20)\nfor { fmt.Println(line) }')
    time.sleep(2)
    assert psutil.Process(notebook.pid).memory_info().rss < 300 << 20
    notebook.interrupt()
    assert notebook.finish(request).reply["ename"] == "Interrupt"
    request = notebook.begin(STUCK["sleep"])
    notebook.interrupt()
    assert notebook.finish(request).stream() == ""


@pytest.fixture
def channels(tmp_path):
    """The WebSocket by which JupyterLab talks to a kernel, with the server's default limits."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    token = secrets.token_hex()
    options = [
        f"--port={port}",
        "--ip=127.0.0.1",
        "--port-retries=0",
        "--allow-root",
        f"--IdentityProvider.token={token}",
    ]
    server = subprocess.Popen([sys.executable, "-m", "jupyter_server", *options], cwd=tmp_path)
    try:
        deadline = time.monotonic() + TIMEOUT
        while True:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        api = f"127.0.0.1:{port}/api/kernels"
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://{api}?token={token}", b'{"name": "quantcell"}', TIMEOUT) as response:
            url = f"ws://{api}/{json.load(response)['id']}/channels?token={token}"
        connection = socket.create_connection(("127.0.0.1", port), TIMEOUT)
        with connection:
            yield websocket.create_connection(url, TIMEOUT, socket=connection, skip_utf8_validation=True)
    finally:
        server.terminate()
        server.wait(TIMEOUT)


def test_server_throttles_nothing(channels):
    def streams(code):
        request = Session().msg("execute_request", {"code": code})
        channels.send(json.dumps({**request, "channel": "shell"}, default=str))
        while True:
            message = json.loads(channels.recv())
            if message["parent_header"].get("msg_id") != request["msg_id"]:
                continue
            if message["content"].get("execution_state") == "idle":
                return
            if message["msg_type"] == "stream":
                yield message["content"]["text"]

    many_bytes = 'for i := range 100_000 { fmt.Printf("%34d\\n", i) }'
    assert "".join(streams(many_bytes)).splitlines() == [f"{i:34d}" for i in range(100_000)]
    many_messages = "for i := range 1600 { fmt.Println(i); fmt.Fprintln(os.Stderr, i) }"
    assert list(streams(many_messages)) == [f"{i // 2}\n" for i in range(3200)]
