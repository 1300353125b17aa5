"""Write the values that the Go tests expect, from arch and statsmodels.

    python oracle.py [COUNT [DIRECTORY]]

arch_fits.csv has arch's maximum for COUNT seeded series. oracle_test.go draws
the same series from each row. arch_fx.json has results on DEM/GBP.
"""

import csv
import json
import math
import random
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from arch import univariate as uv
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch

HERE = Path(__file__).parent
Case = dict[str, Any]
LAWS: list[Any] = [uv.Normal, uv.StudentsT, uv.SkewStudent]
# The values of garch.Kind.
GARCH, ARCH, GJR, EGARCH, EWMA = range(5)


def uniforms(state: int) -> Iterator[float]:
    """Yield SplitMix64's numbers as values inside (0, 1)."""
    while True:
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield (((z ^ z >> 31) >> 12) + 0.5) / 2**52


def draw(c: Case) -> list[float]:
    """Return a case's series: first-order dynamics with t shocks."""
    u, nu = uniforms(c["seed"]), c["nu"]
    r, v, returns = 0.0, 1.0, []
    for _ in range(c["n"]):
        z = math.sqrt((nu - 2) * (next(u) ** (-2 / nu) - 1))
        z *= math.cos(2 * math.pi * next(u))
        r = c["mu"] + c["phi"] * r + math.sqrt(v) * z
        returns.append(r)
        alpha, gamma, beta = c["alpha"], c["gamma"], c["beta"]
        if c["kind"] == EGARCH:
            v = v**beta * math.exp(alpha * (abs(z) - 0.8) - gamma * z)
        else:
            v *= beta + (alpha + gamma * (z < 0)) * z * z
            v += 1 - alpha - gamma / 2 - beta
    return returns


def make_case(seed: int) -> Case:
    """Return the model to fit, and the process that draws its series."""
    rng = random.Random(seed)
    kind = [GARCH, GJR, EGARCH, EWMA, GARCH, GJR, EGARCH, ARCH][seed % 8]
    p, q = rng.choice([(1, 1)] * 5 + [(2, 1), (1, 2), (2, 2)])
    p, q = {EWMA: (1, 1), ARCH: (p + q - 1, 0)}.get(kind, (p, q))
    dist, ar, zero = seed % 3, rng.choice([0, 0, 0, 1, 2]), rng.choice([0, 0, 1])
    alpha = rng.uniform(0.03, 0.2)
    gamma = rng.uniform(0, 0.12) * (kind in (GJR, EGARCH))
    beta = rng.choice([0.7, 0.9, 0.95, 0.98, 0.995])
    if kind == EGARCH:
        alpha += 0.07
    else:
        beta -= alpha + gamma / 2
    case = {"seed": seed, "kind": kind, "p": p, "q": q, "dist": dist, "zero": zero}
    case |= {"ar": ar, "n": rng.choice([250, 500, 1000, 2000])}
    process = {"mu": 0.05 * (1 - zero), "phi": rng.uniform(-0.3, 0.3) * (ar > 0)}
    process |= {"alpha": alpha, "gamma": gamma, "beta": beta}
    process |= {"nu": rng.choice([4, 6, 10, 100]), "presample": rng.uniform(0.8, 1.2)}
    return case | {name: round(value, 3) for name, value in process.items()}


def arch_model(returns: Any, c: Case) -> Any:
    """Return arch's version of a case's model."""
    volatility: Any
    if c["kind"] == EWMA:
        volatility = uv.EWMAVariance(None)
    else:
        family: Any = uv.EGARCH if c["kind"] == EGARCH else uv.GARCH
        volatility = family(c["p"], c["p"] * (c["kind"] in (GJR, EGARCH)), c["q"])
    return uv.ARX(
        np.asarray(returns),
        lags=c["ar"],
        constant=not c["zero"],
        volatility=volatility,
        distribution=LAWS[c["dist"]](),
        rescale=False,
    )


def fit_row(seed: int) -> Case:
    """Return a case with its last return and arch's log-likelihood."""
    c = make_case(seed)
    returns = draw(c)
    fit = arch_model(returns, c).fit(disp="off", show_warning=False, backcast=c["presample"])
    found = {"last": round(returns[-1], 9), "loglik": round(fit.loglikelihood, 9)}
    return c | found | {"failed": int(fit.convergence_flag != 0)}


def fx_row(returns: Any, kind: int, q: int, dist: int, ar: int) -> Case:
    """Return arch's fit, errors, forecast and VaR, and tests of its residuals."""
    c = {"kind": kind, "p": 1, "q": q, "dist": dist, "ar": ar, "zero": 0}
    model = arch_model(returns, c)
    options = {"disp": "off", "backcast": 0.2, "tol": 1e-13}
    fit, classic = model.fit(**options), model.fit(cov_type="classic", **options)
    forecast = fit.forecast(horizon=1 if kind == EGARCH else 10)
    shape = fit.params.to_numpy()[len(fit.params) - dist :]
    z = fit.std_resid[ar:]
    mean, variance = forecast.mean.iloc[-1], forecast.residual_variance.iloc[-1]
    edge = model.distribution.ppf(0.01, shape)
    tail = model.distribution.partial_moment(1, edge, shape) / 0.01
    return {
        "Spec": {"Kind": kind, "Q": q, "Dist": dist, "AR": ar, "Presample": 0.2},
        "Values": list(fit.params),
        "StdErr": list(fit.std_err),
        "HessianStdErr": list(classic.std_err),
        "Mean": list(mean),
        "Variance": list(variance),
        "ReturnVariance": list(forecast.variance.iloc[-1]),
        "Risk": [-mean.iloc[0] - math.sqrt(variance.iloc[0]) * x for x in (edge, tail)],
        "Tests": [
            *acorr_ljungbox(z, [10], model_df=ar).iloc[0],
            *acorr_ljungbox(z * z, [10]).iloc[0],
            *het_arch(z, nlags=10)[:2],
        ],
    }


def main() -> None:
    """Write both files."""
    warnings.simplefilter("ignore")
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    out = Path(sys.argv[2]) if len(sys.argv) > 2 else HERE
    rows = [fit_row(seed) for seed in range(count)]
    with (out / "arch_fits.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    returns = np.loadtxt(HERE / "../../dataset/data/dem2gbp.csv", skiprows=1)
    models = [(GARCH, 2, 0, 2), (GJR, 1, 0, 1), (EGARCH, 1, 1, 0), (EWMA, 1, 2, 0), (ARCH, 0, 2, 0)]
    lines = [json.dumps(fx_row(returns, *model)) for model in models]
    (out / "arch_fx.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main()
