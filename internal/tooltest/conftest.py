import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture
def python(tmp_path, monkeypatch):
    """Runs Python in an empty folder, and checks whether it fails."""
    monkeypatch.chdir(tmp_path)

    def run(*args, fails=False):
        done = subprocess.run([sys.executable, *args], capture_output=True, encoding="utf-8", timeout=300, check=False)
        assert (done.returncode != 0) == fails, done.stdout + done.stderr
        return done

    return run
