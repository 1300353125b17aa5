"""Whatever happens in a cell, the notebook's state stays."""

import sys
import time

import psutil
import pytest
from harness import TIMEOUT, open_notebook
from stuck import STUCK

STATE = """
total := 40
type Box struct{ n int }
func (b *Box) Get() int { return b.n }
func counter() func() int { n := 0; return func() int { n++; return n } }
box, next := &Box{1}, counter()
"""

FAULTS = {
    "panic": ("var m map[int]int\nm[0] = 1", "assignment to entry in nil map"),
    "goroutine": ('go func() { panic("in a goroutine") }()\ntime.Sleep(time.Hour)', "in a goroutine"),
    "callback": ('romberg.Table(func(float64) float64 { panic("in a callback") }, 0, 1, 3)', "in a callback"),
    "timer": ('time.AfterFunc(0, func() { panic("in a timer") })\ntime.Sleep(time.Hour)', "in a timer"),
    "recursion": ("func deep(n int) int { return deep(n+1) + 1 }\ndeep(0)", "stack overflow"),
    "exit": ("os.Exit(3)", "3"),
    "exit in a goroutine": ("go os.Exit(3)\ntime.Sleep(time.Hour)", "3"),
    "fatal": ('log.Fatal("the end")', "log.Fatal ended the cell"),
    "unlock": ("var free sync.Mutex\nfree.Unlock()", "unlock"),
    "make": ("size := 1 << 42\nhuge := make([]float64, size)", "memory"),
    "simulation": (
        (
            "shortrate.Simulate(ctx, shortrate.RendlemanBartter{R0: 0.05, Sigma: 0.2},\n"
            "\tshortrate.Simulation{Horizon: 1, Steps: 100_000, Paths: 100_000_000})"
        ),
        "memory",
    ),
}


@pytest.fixture(scope="module")
def shared():
    with open_notebook() as opened:
        opened.ok(STATE)
        yield opened


@pytest.fixture
def veteran(shared):
    """One kernel for all the tests, whose state is checked after each."""
    calls = int(shared.run("next()").value)
    yield shared
    assert shared.run("total + box.Get() + next()").value == str(42 + calls)


@pytest.mark.parametrize("way", ["message"] if sys.platform == "win32" else ["message", "signal"])
@pytest.mark.parametrize("name", STUCK)
def test_interrupt(veteran, name, way):
    request = veteran.begin(STUCK[name])
    veteran.interrupt(way)
    outcome = veteran.finish(request)
    assert outcome.reply["ename"] == "Interrupt", outcome.traceback


@pytest.mark.parametrize("name", FAULTS)
def test_fault(veteran, name):
    code, cause = FAULTS[name]
    outcome = veteran.run(code)
    assert cause in outcome.traceback
    assert not any(word in outcome.traceback for word in ("reflect", "yaegi", ".go:"))


def test_interrupt_runs_deferred_calls_and_cannot_be_recovered(veteran):
    request = veteran.begin("""
func stubborn() {
	defer func() { recover(); fmt.Println("deferred") }()
	fmt.Println("started")
	for {}
}
stubborn()
fmt.Println("resumed")""")
    veteran.interrupt()
    outcome = veteran.finish(request)
    assert (outcome.reply["ename"], outcome.stream()) == ("Interrupt", "deferred\n")


def test_abandoned_cell_never_resumes(veteran):
    veteran.ok("source, sink := io.Pipe()\nresumed := false")
    request = veteran.begin('fmt.Println("started")\nsource.Read(make([]byte, 1))\nresumed = true')
    veteran.interrupt()
    assert veteran.finish(request).reply["ename"] == "Interrupt"
    assert veteran.run("sink.Close()\ntime.Sleep(100 * time.Millisecond)\nresumed").value == "false"


def test_interrupt_while_idle_does_nothing(veteran):
    veteran.ok("work := make(chan int)\ngo func() { for n := range work { work <- 2 * n } }()")
    veteran.interrupt()
    assert veteran.run("work <- 21\n<-work").value == "42"


@pytest.mark.parametrize("replacement", ["big = nil", "big := []float64{1}", 'big := "text"'])
def test_large_slice_is_freed(veteran, replacement):
    heap = "runtime.GC()\nvar stats runtime.MemStats\nruntime.ReadMemStats(&stats)\nint(stats.HeapAlloc >> 20)"
    veteran.ok("big := make([]float64, 25<<20)")
    held = int(veteran.run(heap).value)
    veteran.ok(replacement)
    assert held - int(veteran.run(heap).value) > 190


def await_death(notebook):
    deadline = time.monotonic() + TIMEOUT
    while notebook.manager.is_alive():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def after_restart(notebook):
    await_death(notebook)
    notebook.manager.restart_kernel(now=True)
    notebook.reconnect()
    report = notebook.ok("1").stream("stderr")
    assert notebook.ok("1").stream("stderr") == ""
    return report


def test_restarted_kernel_says_why_it_died(notebook):
    notebook.ok("shared := map[int]int{}")
    notebook.client.execute("for range 4 { go func() { for i := 0; ; i++ { shared[i%999] = i } }() }\nselect {}")
    report = after_restart(notebook)
    assert "In[2]" in report and "concurrent map writes" in report and ".go:" not in report


def test_restarted_kernel_says_that_it_was_killed(notebook):
    notebook.begin(STUCK["sleep"])
    psutil.Process(notebook.pid).kill()
    assert "while running In[1]" in after_restart(notebook)


@pytest.mark.parametrize("kind", ["interrupt_request", "shutdown_request"])
def test_restarted_kernel_refuses_what_was_sent_to_the_dead_one(notebook, kind):
    psutil.Process(notebook.pid).kill()
    await_death(notebook)
    with notebook.manager.connect_control() as control:
        notebook.manager.session.send(control, kind, {"restart": True})
        notebook.manager.restart_kernel()
        assert control.poll(TIMEOUT * 1000)
        _, reply = notebook.manager.session.recv(control)
    assert "before this kernel started" in reply["content"].get("evalue", "")
    notebook.reconnect()
    request = notebook.begin(STUCK["sleep"])
    notebook.manager.interrupt_kernel()
    assert notebook.finish(request).reply["ename"] == "Interrupt"
