"""Runs the notebooks of a JSON list on stdin, each on a fresh kernel, and writes the list to stdout."""

import json
import sys

import nbformat
from nbclient import NotebookClient


def execute(source: str) -> object:
    notebook = nbformat.reads(source, as_version=4)
    NotebookClient(
        notebook, timeout=300, startup_timeout=120, allow_errors=True, record_timing=False, store_widget_state=False,
        coalesce_streams=True,
    ).execute()
    nbformat.validate(notebook)
    return json.loads(nbformat.writes(notebook))


if __name__ == "__main__":
    json.dump([execute(json.dumps(notebook)) for notebook in json.load(sys.stdin)], sys.stdout)
