"""The peers of work/library.go. Each takes the same input, and returns a job that gives the same answer."""

import math
from typing import Any

import numba
import numpy as np
import QuantLib as ql
from arch import arch_model
from filterpy.kalman import ExtendedKalmanFilter
from own import Job, Rows, jacobian, measure, radar, wave
from scipy import integrate, optimize, special


def fitted(rows: Rows, **model: Any) -> Job:
    returns = np.array(rows[0])
    backcast = returns.var()  # near quantcell's presample value, so that the estimates can be compared

    def job() -> Any:
        fit = arch_model(returns, **model).fit(disp="off", backcast=backcast)
        return [fit.loglikelihood, *np.column_stack([fit.params, fit.std_err]).flat]

    return job


def garch(rows: Rows) -> Job:
    return fitted(rows)


def gjr(rows: Rows) -> Job:
    return fitted(rows, o=1, dist="t")


def egarch(rows: Rows) -> Job:
    return fitted(rows, vol="EGARCH", o=1, dist="t")


def steps(rows: Rows) -> Job:
    measurements = list(np.array(rows))

    def job() -> Any:
        ekf = ExtendedKalmanFilter(dim_x=4, dim_z=2)
        ekf.x, ekf.P, ekf.F, ekf.Q, ekf.R = radar()
        for z in measurements:
            ekf.predict()
            ekf.update(z, jacobian, measure)
        return ekf.x

    return job


def pair_values(rng: Any, pairs: int, r0: float, alpha: float, sigma: float, count: int) -> Any:
    """Returns the mean discount factor of each antithetic pair over a year of count steps.

    A pair shares its draws and its exp: the mirror's factor is exp(2·drift) over the path's.
    """
    dt = 1 / count
    drift, scale = (alpha - sigma * sigma / 2) * dt, sigma * math.sqrt(dt)
    rates, sums, factor = np.full((2, pairs), r0), np.zeros((2, pairs)), np.empty(pairs)
    for _ in range(count):
        rng.standard_normal(out=factor)
        factor *= scale
        factor += drift
        np.exp(factor, out=factor)
        rates[0] *= factor
        rates[1] *= np.divide(math.exp(2 * drift), factor, out=factor)
        sums += rates
    return np.exp(-dt * (sums + (r0 - rates) / 2)).mean(axis=0)


def estimate(values: Any) -> list[float]:
    return [values.mean(), values.std(ddof=1) / math.sqrt(len(values))]


def bond_numpy(rows: Rows) -> Job:
    r0, alpha, sigma, paths, count = rows[0]
    block = 10_000  # pairs at a time, which stay in the cache

    def job() -> Any:
        rng, pairs = np.random.default_rng(1), int(paths) // 2
        sizes = [min(block, pairs - first) for first in range(0, pairs, block)]
        return estimate(np.concatenate([pair_values(rng, size, r0, alpha, sigma, int(count)) for size in sizes]))

    return job


@numba.njit(parallel=True, fastmath=True, error_model="numpy")
def pair_values_parallel(rngs: Any, pairs: int, r0: float, alpha: float, sigma: float, count: int) -> Any:
    """Is pair_values as loops, with a generator for each thread."""
    dt = 1 / count
    drift, scale = (alpha - sigma * sigma / 2) * dt, sigma * math.sqrt(dt)
    both, values, threads = math.exp(2 * drift), np.empty(pairs), len(rngs)
    for thread in numba.prange(threads):
        rng = rngs[np.int64(thread)]
        for pair in range(thread * pairs // threads, (thread + 1) * pairs // threads):
            rate, mirror, total, mirror_total = r0, r0, 0.0, 0.0
            for _ in range(count):
                factor = math.exp(drift + scale * rng.standard_normal())
                rate *= factor
                mirror *= both / factor
                total += rate
                mirror_total += mirror
            discount = math.exp(-dt * (total + (r0 - rate) / 2))
            values[pair] = (discount + math.exp(-dt * (mirror_total + (r0 - mirror) / 2))) / 2
    return values


def bond_numba(rows: Rows) -> Job:
    r0, alpha, sigma, paths, count = rows[0]

    def job() -> Any:
        rngs = numba.typed.List(np.random.default_rng(1).spawn(numba.get_num_threads()))
        return estimate(pair_values_parallel(rngs, int(paths) // 2, r0, alpha, sigma, int(count)))

    return job


def compound(rows: Rows) -> Job:
    """Builds the instrument once, and moves its quote: QuantLib's way to price again."""
    outer_strike, outer_expiry, inner_strike, inner_expiry, rate, vol = rows[1]
    today, days, spot = ql.Date(4, 1, 2010), ql.Actual360(), ql.SimpleQuote(0)
    ql.Settings.instance().evaluationDate = today
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(spot),
        ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), vol, days)),
    )
    option = ql.CompoundOption(
        ql.PlainVanillaPayoff(ql.Option.Call, outer_strike),
        ql.EuropeanExercise(today + round(360 * outer_expiry)),
        ql.PlainVanillaPayoff(ql.Option.Call, inner_strike),
        ql.EuropeanExercise(today + round(360 * inner_expiry)),
    )
    option.setPricingEngine(ql.AnalyticCompoundOptionEngine(process))

    def job() -> Any:
        prices = []
        for value in rows[0]:
            spot.setValue(value)
            prices.append(option.NPV())
        return prices

    return job


def compound_exact(rows: Rows) -> Job:
    """Integrates the payoff, since QuantLib's price is too rough to confirm 1e-10. It is not timed."""
    outer_strike, outer_expiry, inner_strike, inner_expiry, rate, vol = rows[1]
    left = inner_expiry - outer_expiry

    def gain(z: float, spot: float) -> float:
        stock = spot * math.exp((rate - vol * vol / 2) * outer_expiry + vol * math.sqrt(outer_expiry) * z)
        strike, spread = inner_strike * math.exp(-rate * left), vol * math.sqrt(left)
        d1 = math.log(stock / strike) / spread + spread / 2
        return float(stock * special.ndtr(d1) - strike * special.ndtr(d1 - spread) - outer_strike)

    def price(spot: float) -> float:
        edge = optimize.brentq(gain, -12, 12, args=(spot,))
        area = integrate.quad(lambda z: gain(z, spot) * math.exp(-z * z / 2), edge, 12, epsabs=1e-12, epsrel=1e-13)[0]
        return float(area * math.exp(-rate * outer_expiry) / math.sqrt(2 * math.pi))

    return lambda: [price(spot) for spot in rows[0]]


def quad(rows: Rows) -> Job:
    upper = rows[0][0]
    return lambda: integrate.quad(wave, 0, upper, epsabs=0, epsrel=1e-12)[:1]
