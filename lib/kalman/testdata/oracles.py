"""Write oracles.json: filters run by filterpy, statsmodels and mpmath.

Run it as `python oracles.py`; the Go tests read the saved values.
"""

import json
from pathlib import Path
from typing import Any

import mpmath as mp
import numpy as np
from filterpy.kalman import (
    ExtendedKalmanFilter,
    MerweScaledSigmaPoints,
    UnscentedKalmanFilter,
)
from numpy.typing import NDArray
from scipy.optimize import least_squares, minimize
from statsmodels.datasets import nile
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

Array = NDArray[np.float64]
Case = dict[str, Any]
rng = np.random.default_rng(5)


def covariance(size: int, rank: int) -> Array:
    root = rng.normal(size=(size, rank))
    return root @ root.T


def simulate(model: Case, u: Array) -> Array:
    """Return measurements of a linear model, one row for each row of u."""
    x, rows = model["X0"], []
    for inputs in u:
        x = rng.multivariate_normal(model["F"] @ x + model["B"] @ inputs, model["Q"])
        rows.append(rng.multivariate_normal(model["H"] @ x, model["R"]))
    return np.array(rows)


def state_space(model: Case, z: Array, u: Array) -> KalmanSmoother:
    """Return the model in statsmodels, which starts after the first prediction."""
    f, n = model["F"], len(model["X0"])
    drift = u @ model["B"].T
    system = KalmanSmoother(z.shape[1], n, tolerance=0)
    system.bind(np.ascontiguousarray(z))
    system["transition"], system["design"] = f, model["H"]
    system["state_cov"], system["obs_cov"] = model["Q"], model["R"]
    system["selection"] = np.eye(n)
    system["state_intercept"] = np.roll(drift, -1, axis=0).T
    system.initialize_known(
        f @ model["X0"] + drift[0], f @ model["P0"] @ f.T + model["Q"]
    )
    return system


def linear_case(name: str, model: Case, steps: int, missing: float) -> Case:
    u = rng.normal(size=(steps, model["B"].shape[1]))
    z = simulate(model, u)
    z[rng.random(z.shape) < missing] = np.nan
    out = state_space(model, z, u).smooth()
    return {
        "Name": name,
        "Model": model,
        "Z": z,
        "Inputs": u,
        "Predicted": out.predicted_state.T[:-1],
        "State": out.filtered_state.T,
        "Cov": out.filtered_state_cov.T,
        "StepLogLik": out.llf_obs,
        "Smoothed": out.smoothed_state.T,
        "SmoothedCov": out.smoothed_state_cov.T,
    }


def random_model(n: int, m: int, noise_rank: int) -> Case:
    f = rng.normal(size=(n, n))
    return {
        "X0": rng.normal(size=n),
        "P0": covariance(n, n),
        "F": 0.95 * f / max(abs(np.linalg.eigvals(f))),
        "B": rng.normal(size=(n, 2)),
        "H": rng.normal(size=(m, n)),
        "Q": covariance(n, noise_rank),
        "R": covariance(m, m + 2),
    }


def linear_cases() -> list[Case]:
    known = random_model(3, 2, 1) | {"P0": np.zeros((3, 3))}
    arma = random_model(2, 1, 1) | {
        "F": np.array([[0.7, 1.0], [0.0, 0.0]]),
        "H": np.array([[1.0, 0.0]]),
        "Q": np.outer([1, 0.4], [1, 0.4]),
        "R": np.zeros((1, 1)),
    }
    return [
        linear_case("complete", random_model(4, 2, 4), 12, 0),
        linear_case("partly missing", random_model(3, 4, 3), 20, 0.45),
        linear_case("singular Q", random_model(6, 1, 2), 10, 0.2),
        linear_case("known start", known, 10, 0),
        linear_case("no process noise", random_model(3, 1, 0), 40, 0),
        linear_case("ARMA measured exactly", arma, 60, 0),
    ]


# The nonlinear model of swinging() in the Go tests.
def transition(x: Array, dt: float = 0.1) -> Array:
    return np.array([x[0] + dt * x[1], x[1] - dt * x[2] * np.sin(x[0]), x[2]])


def transition_jacobian(x: Array, dt: float = 0.1) -> Array:
    pull = [-dt * x[2] * np.cos(x[0]), 1, -dt * np.sin(x[0])]
    return np.array([[1, dt, 0], pull, [0, 0, 1]])


def measure(x: Array) -> Array:
    return np.array([np.sin(x[0]), x[1] * np.cos(x[0])])


def measure_jacobian(x: Array) -> Array:
    return np.array([[np.cos(x[0]), 0, 0], [-x[1] * np.sin(x[0]), np.cos(x[0]), 0]])


class Extended(ExtendedKalmanFilter):
    def predict_x(self, u: float = 0) -> None:
        self.F: Array = transition_jacobian(self.x)
        self.x: Array = transition(self.x)


def mode(prior: Array, p: Array, r: Array, z: Array) -> Array:
    """Return the most probable state, by SciPy's Levenberg-Marquardt."""
    wp, wr = (np.linalg.inv(np.linalg.cholesky(c)) for c in (p, r))
    return least_squares(
        lambda x: np.concatenate([wp @ (x - prior), wr @ (measure(x) - z)]),
        prior,
        lambda x: np.vstack([wp, wr @ measure_jacobian(x)]),
        method="lm",
        xtol=1e-15,
        ftol=1e-15,
        gtol=1e-15,
    ).x


def nonlinear_case(name: str, model: Case, z: Array, options: Case) -> Case:
    if name.startswith("unscented"):
        points = MerweScaledSigmaPoints(
            3, options["Alpha"], options["Beta"], options["Kappa"]
        )
        kf = UnscentedKalmanFilter(3, 2, 0.1, measure, transition, points)
    else:
        kf = Extended(3, 2)
    kf.x, kf.P, kf.Q, kf.R = (model[key].copy() for key in ("X0", "P0", "Q", "R"))
    keys = ("State", "Cov", "Gain", "Innovation", "InnovationCov", "StepLogLik")
    case: Case = {key: [] for key in keys}
    for row in z:
        kf.predict()
        if name == "extended":
            kf.update(row, measure_jacobian, measure)
        elif name == "iterated":
            at = mode(kf.x, kf.P, kf.R, row)
            h = measure_jacobian(at)
            kf.update(
                row, lambda _, h=h: h, lambda x, h=h, a=at: measure(a) + h @ (x - a)
            )
        else:
            # filterpy would reuse the propagated points, which leave out Q.
            kf.sigmas_f = points.sigma_points(kf.x, kf.P)
            kf.update(row)
        for key, value in zip(keys, (kf.x, kf.P, kf.K, kf.y, kf.S, kf.log_likelihood)):
            case[key].append(np.copy(value))
    if name.startswith("unscented"):
        smoothed = kf.rts_smoother(np.array(case["State"]), np.array(case["Cov"]))
        case["Smoothed"], case["SmoothedCov"], _ = smoothed
    return case | {"Name": name, "Model": model, "Z": z, "Options": options}


def nonlinear_cases() -> list[Case]:
    model = {
        "X0": np.array([0.8, 0.1, 8.0]),
        "P0": np.array([[0.05, 0.01, 0], [0.01, 0.2, 0.1], [0, 0.1, 2]]),
        "Q": np.diag([1e-4, 1e-2, 1e-3]),
        "R": np.array([[0.01, 0.004], [0.004, 0.04]]),
    }
    x, rows = np.array([0.6, 0.0, 9.81]), []
    for _ in range(10):
        x = rng.multivariate_normal(transition(x), model["Q"])
        rows.append(rng.multivariate_normal(measure(x), model["R"]))
    methods: dict[str, Case] = {
        "extended": {},
        "iterated": {"Method": 1},
        "unscented": {"Method": 2, "Alpha": 1, "Beta": 2, "Kappa": 0},
        "unscented, narrow": {"Method": 2, "Alpha": 0.1, "Beta": 2, "Kappa": -1},
        "unscented, Julier": {"Method": 2, "Alpha": 1, "Beta": 0, "Kappa": 1},
    }
    return [nonlinear_case(k, model, np.array(rows), o) for k, o in methods.items()]


def ill_conditioned_case() -> Case:
    """Constant velocity with P0 = 1e8, R = 1e-9 and Q = 0, in 80 digits."""
    mp.mp.dps = 80
    f, h = mp.matrix([[1, 1], [0, 1]]), mp.matrix([[1, 0]])
    model = {"X0": [0, 0], "P0": 1e8 * np.eye(2), "R": [[1e-9]]}
    z = 3 + 0.5 * np.arange(1, 31) + 3e-5 * rng.normal(size=30)
    x, p = mp.zeros(2, 1), mp.matrix(model["P0"])
    states, covs = [], []
    for value in z:
        x, p = f * x, f * p * f.T
        gain = p * h.T / (p[0, 0] + mp.mpf(1e-9))
        x, p = x + gain * (mp.mpf(value) - x[0]), p - gain * h * p
        states.append(list(x))
        covs.append(p.tolist())
    back = [f ** (k + 1 - len(z)) for k in range(len(z))]  # Q = 0 fixes the whole path
    return {
        "Model": model | {"F": f.tolist(), "H": h.tolist()},
        "Z": z[:, None],
        "State": states,
        "Cov": covs,
        "Smoothed": [list(b * x) for b in back],
        "SmoothedCov": [(b * p * b.T).tolist() for b in back],
    }


def fit_case(name: str, model: Case, z: Array) -> Case:
    """Maximise statsmodels' likelihood over the diagonals of Q and R."""
    n, u = len(model["X0"]), np.zeros((len(z), 1))

    def log_lik(v: Array) -> float:
        noise = {"Q": np.diag(v[:n]), "R": np.diag(v[n:]), "B": np.zeros((n, 1))}
        return float(state_space(model | noise, z, u).loglike())

    best = minimize(
        lambda t: -log_lik(np.exp(t)),
        np.log(np.concatenate([np.diag(model["Q"]), np.diag(model["R"])])),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-12, "maxiter": 20000, "maxfev": 20000},
    )
    v = np.exp(best.x)
    errors = np.sqrt(np.diag(np.linalg.inv(-approx_hess3(v, log_lik, 1e-3 * v))))
    found = {"Variances": v, "StdErrs": errors, "LogLik": -best.fun}
    return {"Name": name, "Model": model, "Z": z} | found


def fit_cases() -> list[Case]:
    one = np.eye(1)
    level = {"X0": 1000 * one[0], "P0": 1e6 * one, "F": one, "H": one}
    level |= {"Q": 1500 * one, "R": 15000 * one}
    pair = {
        "X0": np.zeros(2),
        "P0": np.eye(2),
        "F": np.array([[0.9, 0.2], [0, 0.7]]),
        "H": np.array([[1, 0], [1, 1.0]]),
        "Q": np.diag([0.5, 2]),
        "R": np.diag([1, 0.8]),
    }
    z = simulate(pair | {"B": np.zeros((2, 1))}, np.zeros((150, 1))).round(4)
    z[rng.random(z.shape) < 0.1] = np.nan
    flow = nile.load().data["volume"].to_numpy(dtype=float)[:, None]
    return [fit_case("Nile", level, flow), fit_case("two by two", pair, z)]


def plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else float(value)


def main() -> None:
    groups = {
        "Linear": linear_cases(),
        "Nonlinear": nonlinear_cases(),
        "IllConditioned": ill_conditioned_case(),
        "Fits": fit_cases(),
    }
    text = json.dumps(groups, default=plain, separators=(",", ":"))
    path = Path(__file__).with_name("oracles.json")
    path.write_text(text.replace("NaN", "null") + "\n")


if __name__ == "__main__":
    main()
