"""The protocol as jupyter_client speaks it."""

import os
import subprocess
import sys
import time

import psutil
import pytest
import zmq
from harness import TIMEOUT, Notebook, open_notebook
from jupyter_client.session import Session
from stuck import STUCK

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs Unix sockets or signals")


@pytest.fixture(params=["tcp", pytest.param("ipc", marks=posix)])
def either(request):
    with open_notebook(request.param) as opened:
        yield opened


def test_two_clients_share_state_and_output(either):
    other = Notebook(either.manager)
    request = either.client.execute('x := 6; fmt.Print("seen")')
    assert either.finish(request).stream() == "seen"
    assert [m["content"]["text"] for m in other.published(request)] == ["seen"]
    assert other.run("x * 7").value == "42"
    other.close()
    assert either.run("x").value == "6"


def test_reply_reaches_a_client_that_reconnects(either):
    request = either.begin(STUCK["sleep"])
    either.reconnect()
    either.interrupt()
    assert either.finish(request).reply["ename"] == "Interrupt"

    request = either.begin(STUCK["sleep"])
    either.close()
    other = Notebook(either.manager)
    other.interrupt()
    assert other.run("1").value == "1"
    other.close()
    either.client = either.connect()
    assert either.reply(request)["ename"] == "Interrupt"


def test_heartbeat_and_control_answer_while_a_cell_runs(either):
    either.begin(STUCK["loop"])
    with either.manager.connect_hb() as heart:
        heart.send(b"ping")
        assert heart.poll(TIMEOUT * 1000) and heart.recv() == b"ping"
    either.client.control_channel.send(either.client.session.msg("kernel_info_request"))
    info = either.client.get_control_msg(timeout=TIMEOUT)["content"]
    assert (info["protocol_version"], info["language_info"]["codemirror_mode"]) == ("5.5", "go")


def test_restart_starts_afresh_and_says_nothing(either):
    either.ok("x := 1")
    either.begin(STUCK["loop"])
    process = either.manager.provisioner.process
    either.manager.restart_kernel()
    assert process.returncode == 0
    either.identity = "after the restart"
    either.reconnect()
    outcome = either.run("x")
    assert (outcome.reply["execution_count"], outcome.stream("stderr")) == (1, "")
    assert "undefined: x" in outcome.traceback


def test_run_all_stops_at_the_first_error(notebook):
    cells = ["x := 1", "x = undefined"] + ["x++"] * 200
    requests = [notebook.client.execute(cell) for cell in cells]
    assert [notebook.finish(r).reply["status"] for r in requests] == ["ok", "error"] + ["aborted"] * 200
    assert notebook.run("x").value == "1"


def test_silent_cells_and_user_expressions(notebook):
    outcome = notebook.run('x := 6; fmt.Println("no"); x', silent=True, user_expressions={"a": "x * 7", "b": "y"})
    assert (outcome.outputs, outcome.reply["execution_count"]) == ([], 0)
    values = outcome.reply["user_expressions"]
    assert (values["a"]["data"]["text/plain"], values["b"]["ename"]) == ("42", "CompileError")


def test_input(notebook):
    request = notebook.client.execute('var a, b int\nfmt.Print("Two numbers: ")\nfmt.Scan(&a, &b)\na * b')
    for answer in ("6", "7"):
        assert notebook.client.get_stdin_msg(timeout=TIMEOUT)["msg_type"] == "input_request"
        notebook.client.input(answer)
    outcome = notebook.finish(request)
    assert (outcome.stream(), outcome.value) == ("Two numbers: ", "42")
    refused = notebook.run("_, err := fmt.Scan(&a)\nerr", allow_stdin=False)
    assert "does not take input" in refused.traceback


def test_cursor_counts_code_points(notebook):
    notebook.ok("σ_daily := 0.01")
    before = '_ = "😀"; σ_d'
    reply = notebook.finish(notebook.client.complete(before + " + 1", len(before))).reply
    assert (reply["matches"], reply["cursor_start"], reply["cursor_end"]) == (["σ_daily"], len(before) - 3, len(before))
    assert reply["metadata"]["_jupyter_types_experimental"][0]["type"] == "variable"


def test_slider_calls_its_function(notebook):
    opened = notebook.ok('display.Interact(func(k int) int { return 111 * k }, display.Slider{Label: "k", Max: 9})')
    (slider,) = (
        c["comm_id"] for c in opened.contents("comm_open") if c["data"]["state"]["_model_name"] == "IntSliderModel"
    )
    assert slider in notebook.finish(notebook.client.comm_info("jupyter.widget")).reply["comms"]
    moved = notebook.send("comm_msg", {"comm_id": slider, "data": {"method": "update", "state": {"value": 7}}})
    assert any("777" in str(m["content"].get("data")) for m in notebook.published(moved))


def test_forged_and_replayed_messages_never_run(notebook):
    notebook.ok("runs := 0")
    session = Session(key=notebook.manager.session.key)

    def frames(signer, code):
        return signer.serialize(signer.msg("execute_request", {"code": code, "silent": True}))

    once = frames(session, "runs++")
    with notebook.manager.connect_shell() as shell:
        for message in (once, once, frames(Session(key=b"wrong"), "runs++"), frames(Session(key=b""), "runs++")):
            shell.send_multipart(message)
        shell.send_multipart(frames(session, "runs += 10"))
        for _ in range(2):
            assert shell.poll(TIMEOUT * 1000)
            shell.recv_multipart()
    assert notebook.run("runs").value == "11"


def test_client_that_does_not_read_holds_up_nobody(notebook):
    address = f"tcp://{notebook.manager.ip}:{notebook.manager.iopub_port}"
    with zmq.Context() as context, context.socket(zmq.SUB) as stalled:
        stalled.rcvhwm, stalled.rcvbuf = 1, 4096
        stalled.subscribe(b"")
        stalled.connect(address)
        assert stalled.poll(TIMEOUT * 1000)
        outcome = notebook.ok('for range 12 { display.HTML(strings.Repeat("x", 1<<19)) }')
    assert len(outcome.contents("display_data")) == 12


def test_kernel_ends_with_its_parent():
    script = "from harness import *\nwith open_notebook() as n:\n print(n.pid, flush=True)\n input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=os.path.dirname(__file__), **pipes) as parent:
        kernel = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    deadline = time.monotonic() + TIMEOUT
    try:
        while kernel.status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                kernel.kill()
                pytest.fail("the kernel outlived its parent")
            time.sleep(0.05)
    except psutil.NoSuchProcess:
        pass


@posix
def test_console():
    import pexpect

    arguments = ["-m", "jupyter_console", "--kernel", "quantcell", "--no-confirm-exit"]
    console = pexpect.spawn(
        sys.executable, arguments, timeout=TIMEOUT, env={**os.environ, "PROMPT_TOOLKIT_NO_CPR": "1"}
    )
    try:
        console.expect_exact("In [")
        for line, shown in [("for i := range 2 {", "...:"), ("fmt.Println(1111 * (i + 2))", "...:"), ("}", "3333")]:
            console.send(line + "\r")
            console.expect_exact(shown)
    finally:
        console.close(force=True)
