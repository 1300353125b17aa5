"""examples/dask on a local cluster."""

import json
import subprocess


def test_merged_ranges_equal_the_single_run(python, examples):
    # Seven parts of an odd number of paths cut through antithetic pairs.
    done = python(examples / "dask" / "spread.py", "--sigma", "0.1", "0.25", "--paths", "20001", "--parts", "7")
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert [merged.pop("Sigma") for merged in results] == [0.1, 0.25]
    assert results[0]["Value"] != results[1]["Value"]
    for sigma, merged in zip(["0.1", "0.25"], results, strict=True):
        command = ["quantcell", "run", examples / "dask" / "bond.go", "-sigma", sigma, "-paths", "20001"]
        single = json.loads(subprocess.check_output(command))
        assert merged == {key: single[key] for key in ("Value", "StdErr", "Paths", "Warnings")}
