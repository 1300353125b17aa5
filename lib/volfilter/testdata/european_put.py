"""Write european_put.csv: filterpy's EKF on QuantLib's prices of an ageing put."""

import csv
import math
from pathlib import Path

import numpy as np
import QuantLib as ql
from filterpy.kalman import ExtendedKalmanFilter
from numpy.typing import NDArray

OMEGA, ALPHA, BETA, Q, R = 1.805e-5, 0.175, 0.513, 1e-10, 1e-4
STRIKE, EXPIRY, RATE, DIVIDEND, YEAR = 101, 0.25, 0.05, 0.02, 250
Array = NDArray[np.float64]


def value(v: float, spot: float, day: int) -> tuple[float, float]:
    """Return the put's price and its derivative by the daily variance."""
    left, vol = EXPIRY - day / YEAR, math.sqrt(YEAR * v)
    black = ql.BlackCalculator(
        ql.PlainVanillaPayoff(ql.Option.Put, STRIKE),
        spot * math.exp((RATE - DIVIDEND) * left),
        vol * math.sqrt(left),
        math.exp(-RATE * left),
    )
    return black.value(), black.vega(left) * YEAR / (2 * vol)


def price(x: Array, spot: float, day: int) -> Array:
    return np.array([value(x[0], spot, day)[0]])


def slope(x: Array, spot: float, day: int) -> Array:
    return np.array([[value(x[0], spot, day)[1]]])


def main() -> None:
    rng = np.random.default_rng(2)
    stock = (100 * np.cumprod(1 + 0.007 * rng.normal(size=40))).round(4)
    true, log_lik = OMEGA / (1 - ALPHA - BETA), 0.0
    kf = ExtendedKalmanFilter(1, 1)
    kf.x, kf.B = np.array([true]), np.array([[OMEGA, ALPHA]])
    kf.F, kf.P, kf.Q, kf.R = (np.array([[a]]) for a in (BETA, Q / (1 - BETA**2), Q, R))
    rows = [[stock[0], "", "", "", ""], [stock[1], "", "", "", ""]]
    for day in range(2, len(stock)):
        u2, today = (stock[day - 1] / stock[day - 2] - 1) ** 2, (stock[day], day)
        true = OMEGA + ALPHA * u2 + BETA * true + math.sqrt(Q) * rng.normal()
        quote = round(value(true, *today)[0] + math.sqrt(R) * rng.normal(), 4)
        kf.predict(np.array([1, u2]))
        if quoted := day % 7 != 0:
            kf.update(np.array([quote]), slope, price, args=today, hx_args=today)
            log_lik += kf.log_likelihood
        estimate = [kf.x[0], math.sqrt(kf.P[0, 0]), log_lik]
        rows.append([stock[day], quote if quoted else "", *estimate])
    with Path(__file__).with_suffix(".csv").open("w", newline="") as file:
        out = csv.writer(file, lineterminator="\n")
        out.writerows([["stock", "quote", "variance", "std_err", "log_lik"], *rows])


if __name__ == "__main__":
    main()
