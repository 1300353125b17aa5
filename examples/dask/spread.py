"""Prices a bond for each volatility, with the paths spread over Dask workers.

Prints one line of JSON for each volatility. A worker needs quantcell on its PATH, and no files.
"""

import argparse
import json
import subprocess
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path

from distributed import Client, LocalCluster


def quantcell_run(arguments: list[str], stdin: str) -> str:
    done = subprocess.run(
        ["quantcell", "run", *arguments], input=stdin, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode != 0:
        raise RuntimeError(f"quantcell run {' '.join(arguments)}: {done.stderr.strip()}")
    return done.stdout


def ranges(paths: int, parts: int) -> list[range]:
    """Divides the paths evenly. No range is empty, since Paths: 0 would mean the default."""
    edges = sorted({paths * i // parts for i in range(parts + 1)})
    return [range(first, end) for first, end in pairwise(edges)]


def spread(client: Client, sigmas: list[float], paths: int, parts: int) -> None:
    here = Path(__file__).parent
    script = (here / "bond.go").read_text(encoding="utf-8")
    tasks = {
        sigma: [
            client.submit(quantcell_run, ["-", f"-sigma={sigma}", f"-first={r.start}", f"-paths={len(r)}"], script)
            for r in ranges(paths, parts)
        ]
        for sigma in sigmas
    }
    for sigma, futures in tasks.items():
        merged = json.loads(quantcell_run([str(here / "merge.go")], f"[{','.join(client.gather(futures))}]"))
        print(json.dumps({"Sigma": sigma} | {key: merged[key] for key in ("Value", "StdErr", "Paths", "Warnings")}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scheduler", help="a Dask scheduler's address; by default two local workers are started")
    parser.add_argument("--sigma", type=float, nargs="+", default=[0.25], help="the volatilities")
    parser.add_argument("--paths", type=int, default=1_000_000, help="paths for each volatility")
    parser.add_argument("--parts", type=int, default=8, help="tasks for each volatility")
    args = parser.parse_args()
    if min(args.paths, args.parts) < 1:
        parser.error("--paths and --parts must be at least 1")
    with ExitStack() as stack:
        cluster = args.scheduler or stack.enter_context(
            LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
        )
        spread(stack.enter_context(Client(cluster)), args.sigma, args.paths, args.parts)


if __name__ == "__main__":
    main()
