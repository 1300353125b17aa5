"""Builds the Go program into the wheel, with its kernelspec and the lessons."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

KERNELSPEC = "share/jupyter/kernels/quantcell"
LESSONS = "share/quantcell/notebooks"
PROGRAM, SCRIPTS = ("quantcell.exe", "Scripts") if os.name == "nt" else ("quantcell", "bin")


def build_program(root: Path, target: Path) -> None:
    """Compile for this machine, with cgo if that works: the accelerator needs it."""
    go = shutil.which("go")
    if go is None:
        raise SystemExit(
            "Building quantcell needs Go 1.26 or later on PATH (go.dev/dl). A wheel that is already built needs none."
        )
    command = [go, "build", "-buildvcs=false", "-ldflags=-s -w", "-o", str(target), "."]
    env = {**os.environ, "GOOS": "", "GOARCH": "", "GOWORK": "off"}
    if subprocess.run(command, cwd=root, env=env, check=False).returncode != 0:
        print("Trying again without cgo, and so without the accelerator.")
        subprocess.run(command, cwd=root, env={**env, "CGO_ENABLED": "0"}, check=True)


def write_kernelspec(template: Path, target: Path) -> None:
    """Name the program relative to the kernelspec: a wheel cannot know its prefix, and PATH may lack it."""
    spec = json.loads(template.read_text(encoding="utf-8"))
    spec["argv"][0] = f"{{resource_dir}}/../../../../{SCRIPTS}/{PROGRAM}"
    target.write_text(json.dumps(spec, indent=2) + "\n", encoding="utf-8")


class GoBuildHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        root, scratch = Path(self.root), Path(self.scratch.name)
        template = root / "install" / "kernelspec"
        build_program(root, scratch / PROGRAM)
        write_kernelspec(template / "kernel.json", scratch / "kernel.json")

        build_data["shared_scripts"][str(scratch / PROGRAM)] = PROGRAM
        data = build_data["shared_data"]
        data[str(scratch / "kernel.json")] = f"{KERNELSPEC}/kernel.json"
        data[str(template / "logo-svg.svg")] = f"{KERNELSPEC}/logo-svg.svg"
        for lesson in sorted((root / "notebooks").glob("*.ipynb")):
            data[str(lesson)] = f"{LESSONS}/{lesson.name}"
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
