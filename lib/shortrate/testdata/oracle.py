"""Write oracle.json: QuantLib's prices, and SciPy's quantiles and fits.

Run from this folder, with QuantLib, SciPy and statsmodels installed.
"""

import json
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import QuantLib as ql
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess3

Row = dict[str, Any]
MODELS = [  # R0, Speed, Mean, Sigma
    ("Vasicek", [0.05, 0.3, 0.03, 0.01]),
    ("Vasicek", [-0.005, 0.02, 0.04, 0.02]),
    ("Vasicek", [0.1, 3.0, 0.02, 0.05]),
    ("CIR", [0.05, 0.3, 0.04, 0.1]),
    ("CIR", [0.01, 1.5, 0.06, 0.3]),
    # At a Sigma of 0.01 QuantLib prices this model's calls at 0, so it is no oracle there.
    ("CIR", [0.08, 0.1, 0.02, 0.05]),
]


def law(name: str, r0: Any, speed: float, mean: float, sigma: float, t: float) -> Any:
    decay = np.exp(-speed * t)
    if name == "Vasicek":
        sd = sigma * np.sqrt((1 - decay**2) / (2 * speed))
        return stats.norm(mean + (r0 - mean) * decay, sd)
    scale = sigma**2 * (1 - decay) / (4 * speed)
    return stats.ncx2(4 * speed * mean / sigma**2, r0 * decay / scale, scale=scale)


def prices() -> list[Row]:
    rows = []
    for (name, p), (expiry, maturity) in product(MODELS, [(0.1, 1), (1, 5), (10, 30)]):
        r0, speed, mean, sigma = p
        if name == "Vasicek":
            model = ql.Vasicek(r0, speed, mean, sigma, 0)
        else:
            model = ql.CoxIngersollRoss(r0, mean, speed, sigma)
        bond = model.discountBond(0, maturity, r0)
        strike = round(bond / model.discountBond(0, expiry, r0), 3)
        call, put = (
            model.discountBondOption(kind, strike, expiry, maturity) for kind in (ql.Option.Call, ql.Option.Put)
        )
        terms = {"Expiry": expiry, "Maturity": maturity, "Strike": strike}
        rows.append({"Name": name, "P": p, **terms, "Bond": bond, "Call": call, "Put": put})
    return rows


def distributions() -> list[Row]:
    rows = []
    without_feller = ("CIR", [0.02, 0.2, 0.03, 0.4])
    for (name, p), t in product([*MODELS, without_feller], [0.004, 2.0]):
        d = law(name, p[0], p[1], p[2], p[3], t)
        moments = {"Mean": d.mean(), "Variance": d.var()}
        quantiles = d.ppf([0.001, 0.5, 0.999]).tolist()
        rows.append({"Name": name, "P": p, "T": t, **moments, "Quantiles": quantiles})
    return rows


def fit(name: str, sigma: float) -> Row:
    path = "../../dataset/data/us_tbill_quarterly.csv"
    r = np.loadtxt(path, delimiter=",", skiprows=1, usecols=1) / 100

    def loss(p: Any) -> float:
        return -float(law(name, r[:-1], p[0], p[1], p[2], 0.25).logpdf(r[1:]).sum())

    options = {"xatol": 1e-10, "fatol": 1e-13, "maxiter": 5000}
    p = optimize.minimize(loss, [0.1, 0.05, sigma], method="Nelder-Mead", options=options).x
    errors = np.sqrt(np.diag(np.linalg.inv(approx_hess3(p, loss, epsilon=p * 5e-4))))
    return {"Name": name, "P": p.tolist(), "StdErr": errors.tolist(), "LogLik": -loss(p)}


def fits() -> list[Row]:
    return [fit("Vasicek", 0.02), fit("CIR", 0.07)]


parts: list[Callable[[], list[Row]]] = [prices, distributions, fits]
sections = [f'"{part.__name__}": [\n' + ",\n".join(map(json.dumps, part())) + "\n]" for part in parts]
Path("oracle.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")
