"""jupyter console, typed into through a pseudo-terminal."""

import os
import sys

import pexpect
import pytest

UP = "\x1b[A"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_console_continues_lines_and_recalls_cells(tmp_path):
    arguments = ["-m", "jupyter_console", "--kernel", "quantcell", "--ZMQTerminalInteractiveShell.highlighting_style=bw"]
    # Under load the console's own limit of a second could pass, and it would stop asking the kernel.
    arguments.append("--ZMQTerminalInteractiveShell.kernel_is_complete_timeout=60")
    env = os.environ | {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    console = pexpect.spawn(sys.executable, arguments, cwd=tmp_path, env=env, encoding="utf-8", timeout=120)

    def enter(count, keys, shown):
        console.expect(rf"In \[(\x1b\[[0-9;]*m)*{count}(\x1b\[[0-9;]*m)*\]")
        console.send(keys)
        console.expect_exact(shown)

    try:
        enter(1, "n := 1000\r", "\n")
        # Had a line run alone, it would have failed and taken a number.
        enter(2, "func next() int {\rn += 111\rreturn n\r}\r", "\n")
        enter(3, "next()\r", "1111")
        enter(4, UP, "next")
        console.send("\r")
        console.expect_exact("1222")
        enter(5, "1 +* )\r", "syntax error")
        enter(6, "\x04", "exit")
        console.send("y\r")
        console.expect(pexpect.EOF)
    finally:
        console.close(force=True)
    assert console.exitstatus == 0
