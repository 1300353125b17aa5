"""Runs one measurement and prints its figures as JSON: measure.py interrupt|soak."""

import json
import random
import statistics
import sys
import time

import psutil
from harness import Notebook, open_notebook
from stuck import STUCK

# Each cell with the status that its reply must have.
MIXED = [
    ("x := 6 * 7\nx", "ok"),
    ("func square(v float64) float64 { return v * v }\nsquare(3)", "ok"),
    (
        "type Point struct{ X, Y float64 }\nfunc (p Point) Norm() float64 { return math.Hypot(p.X, p.Y) }\nPoint{3, 4}.Norm()",
        "ok",
    ),
    ('for i := range 10 { fmt.Println("line", i) }', "ok"),
    ("values := make([]float64, 1000)\nfor i := range values { values[i] = float64(-i) }\nslices.Sort(values)", "ok"),
    ("must(romberg.Table(func(x float64) float64 { return x * x }, 0, 1, 4))", "ok"),
    ("done := make(chan int)\ngo func() { done <- 1 }()\n<-done", "ok"),
    ('display.Markdown("*text*")', "ok"),
    ("var empty []int\nempty[1]", "error"),
    ("undefined + 1", "error"),
]


def interrupt_stuck(notebook: Notebook, name: str, way: str = "message") -> float:
    """Returns the milliseconds from the interrupt to the reply."""
    request = notebook.begin(STUCK[name])
    start = time.perf_counter()
    notebook.interrupt(way)
    reply = notebook.reply(request)
    elapsed = time.perf_counter() - start
    assert reply["ename"] == "Interrupt", (name, reply)
    list(notebook.published(request))
    return 1000 * elapsed


def interrupt(notebook: Notebook) -> dict[str, float]:
    ways = ["message"] if sys.platform == "win32" else ["message", "signal"]
    times = {name: [interrupt_stuck(notebook, name, way) for way in ways * 5] for name in STUCK}
    figures = {name.replace(" ", "-") + "-ms": statistics.median(each) for name, each in times.items()}
    return {**figures, "worst-ms": max(max(each) for each in times.values())}


def resources(notebook: Notebook) -> tuple[int, int, int]:
    """Returns the kernel's goroutines, descriptors, and live heap in bytes."""
    time.sleep(0.5)  # for closed connections and interrupted goroutines to end
    probe = (
        "runtime.GC()\nvar m runtime.MemStats\nruntime.ReadMemStats(&m)\nfmt.Print(runtime.NumGoroutine(), m.HeapAlloc)"
    )
    goroutines, heap = map(int, notebook.ok(probe).stream().split())
    process = psutil.Process(notebook.pid)
    return goroutines, process.num_handles() if sys.platform == "win32" else process.num_fds(), heap


def soak(notebook: Notebook) -> dict[str, float]:
    cells, interrupts, reconnections = 10_000, 200, 20
    # A compiled call that cannot be stopped keeps its goroutine, by design.
    stoppable = [name for name in STUCK if name != "compiled wait"]
    for code, _ in MIXED:
        notebook.run(code)
    for name in stoppable:
        interrupt_stuck(notebook, name)
    before, choose = resources(notebook), random.Random(1).choice
    for i in range(cells):
        code, status = choose(MIXED)
        assert notebook.run(code).reply["status"] == status, code
        if i % (cells // interrupts) == 0:
            interrupt_stuck(notebook, choose(stoppable))
        if i % (cells // reconnections) == 0:
            notebook.reconnect()
    goroutines, descriptors, heap = (now - then for now, then in zip(resources(notebook), before, strict=True))
    figures = {"more-goroutines": goroutines, "more-descriptors": descriptors, "KB/cell": heap / cells / 1000}
    assert goroutines <= 2 and descriptors <= 2 and figures["KB/cell"] < 50, figures
    return figures


if __name__ == "__main__":
    with open_notebook() as opened:
        print(json.dumps({"interrupt": interrupt, "soak": soak}[sys.argv[1]](opened)))
