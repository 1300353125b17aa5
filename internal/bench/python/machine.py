"""What the figures were measured on."""

import platform
import re
from importlib.metadata import version
from pathlib import Path

import psutil  # type: ignore[import-untyped, unused-ignore]


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    fields = dict(re.findall(r"^(.*?)\s*: (.*)$", info.read_text(), re.MULTILINE)) if info.exists() else {}
    name = fields.get("model name") or platform.processor() or platform.machine()
    if "cpu family" in fields:
        name += f" (family {fields['cpu family']}, model {fields['model']}, {float(fields['cpu MHz']) / 1000:.1f} GHz)"
    return f"{name}, {psutil.virtual_memory().total / 2**30:.0f} GiB"


def versions(packages: list[str]) -> str:
    python = f"{platform.python_implementation()} {platform.python_version()}"
    return ", ".join([python, *(f"{name} {version(name)}" for name in packages)])
