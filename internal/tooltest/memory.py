"""Prints the memory of 30 kernels that run at once, as a table."""

import time
from contextlib import ExitStack

import psutil  # type: ignore[import-untyped, unused-ignore]
from jupyter_client.manager import start_new_kernel

KERNELS = 30

LESSON = """
fit := must(garch.Fit(dataset.DEM2GBP().Values, garch.Spec{}))
area := must(romberg.Integrate(func(x float64) float64 { return math.Exp(-x * x) }, 0, 1, romberg.Options{}))
model := shortrate.RendlemanBartter{R0: 0.0472, Alpha: 0.03, Sigma: 0.25}
paths := must(shortrate.Simulate(ctx, model, shortrate.Simulation{Horizon: 1, Steps: 252, Paths: 10_000, Seed: 1}))
display.Show(fit, area, paths)
"""

STAGES = {"Idle": None, "After `1 + 1`": "1 + 1", "After a lesson's work": LESSON}


def main() -> None:
    with ExitStack() as stack:
        clients, processes = [], []
        for _ in range(KERNELS):
            manager, client = start_new_kernel(kernel_name="quantcell")
            stack.callback(manager.shutdown_kernel)
            stack.callback(client.stop_channels)
            clients.append(client)
            processes.append(psutil.Process(manager.provisioner.pid))  # type: ignore[union-attr, unused-ignore]
        print("MiB: RSS of one, PSS of one, RSS of all, PSS of all")
        for stage, code in STAGES.items():
            for client in clients if code else []:
                reply = client.execute_interactive(code, timeout=120, output_hook=lambda _: None)["content"]
                assert reply["status"] == "ok", reply
            time.sleep(1)
            memory = [process.memory_full_info() for process in processes]
            rss, pss = sum(m.rss for m in memory) / 2**20, sum(m.pss for m in memory) / 2**20
            print(f"| {stage} | {rss / KERNELS:.0f} | {pss / KERNELS:.0f} | {rss:,.0f} | {pss:,.0f} |")


if __name__ == "__main__":
    main()
