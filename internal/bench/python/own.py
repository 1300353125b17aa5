"""The algorithms of work/own.go, in CPython and in Numba. Each takes the same input, and returns a job."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

Rows = list[list[float]]
Job = Callable[[], Any]


def sum_roots(n: int) -> float:
    s = 0.0
    for i in range(n):
        s += math.sqrt(i)
    return s


def roots(rows: Rows) -> Job:
    return lambda: [sum_roots(int(rows[0][0]))]


def roots_numba(rows: Rows) -> Job:
    compiled = njit(sum_roots)
    return lambda: [compiled(int(rows[0][0]))]


def log_likelihood(returns: Any, mu: float, omega: float, alpha: float, beta: float) -> float:
    v, total, two_pi = omega / (1 - alpha - beta), 0.0, 2 * math.pi
    for r in returns:
        e = r - mu
        total -= 0.5 * (math.log(two_pi * v) + e * e / v)
        v = omega + alpha * e * e + beta * v
    return total


def likelihood(rows: Rows) -> Job:
    return lambda: [log_likelihood(rows[0], *rows[1])]  # CPython reads a list faster than an array


def likelihood_numba(rows: Rows) -> Job:
    compiled, returns = njit(log_likelihood), np.array(rows[0])
    return lambda: [compiled(returns, *rows[1])]


def wave(x: float) -> float:
    return math.exp(-x * x) * math.sin(x)


def romberg_of(f: Callable[[float], float]) -> Callable[[float, int], float]:
    """Returns Romberg's method from 0. Numba inlines an f that is bound in this way."""

    def romberg(upper: float, count: int) -> float:
        samples = (f(0.0) + f(upper)) / 2
        above = [samples * upper]
        for k in range(1, count):
            h = upper / (1 << k)
            for i in range(1, 1 << k, 2):
                samples += f(i * h)
            row = [samples * h]
            for j in range(k):
                row.append(row[j] + (row[j] - above[j]) / (4 ** (j + 1) - 1))
            above = row
        return above[-1]

    return romberg


def tableau(rows: Rows) -> Job:
    romberg = romberg_of(wave)
    return lambda: [romberg(rows[0][0], int(rows[0][1]))]


def tableau_numba(rows: Rows) -> Job:
    romberg = njit(romberg_of(njit(wave)))
    return lambda: [romberg(rows[0][0], int(rows[0][1]))]


def radar() -> tuple[Any, ...]:
    """Returns x, P, F, Q and R."""
    transition = np.eye(4)
    transition[0, 1] = transition[2, 3] = 0.1
    x, p = np.array([1000.0, 1, 500, 2]), np.diag([100.0, 1, 100, 1])
    return x, p, transition, np.diag([0.01, 1e-4, 0.01, 1e-4]), np.diag([1, 1e-4])


def measure(x: Any) -> Any:
    return np.array([math.hypot(x[0], x[2]), math.atan2(x[2], x[0])])


def jacobian(x: Any) -> Any:
    east, _, north, _ = x.tolist()
    square = east * east + north * north
    r = math.sqrt(square)
    return np.array([[east / r, 0, north / r, 0], [-north / square, 0, east / square, 0]])


def track(rows: Rows) -> Job:
    """The textbook EKF on NumPy arrays. It keeps each state and covariance, as kalman.Run does."""
    measurements = np.array(rows)

    def job() -> Any:
        x, p, f, q, r = radar()
        history = []
        for z in measurements:
            x, p = f @ x, f @ p @ f.T + q
            h = jacobian(x)
            cross = p @ h.T
            gain = cross @ np.linalg.inv(h @ cross + r)
            x, p = x + gain @ (z - measure(x)), p - gain @ cross.T
            p = (p + p.T) / 2
            history.append((x, p))
        return x

    return job


@njit(inline="always")
def multiply(out: Any, a: Any, b: Any, rows: int, inner: int, columns: int) -> None:
    for i in range(rows):
        for j in range(columns):
            total = 0.0
            for k in range(inner):
                total += a[i, k] * b[k, j]
            out[i, j] = total


@njit(error_model="numpy")
def filter_in_loops(measurements: Any, x0: Any, p: Any, f: Any, q: Any, r: Any) -> Any:
    """Is the same filter with no allocation in a step, which suits Numba better than small array products."""
    states, covariances = np.empty((len(measurements), 4)), np.empty((len(measurements), 4, 4))
    x, ahead, fp, h = x0.reshape(4, 1), np.empty((4, 1)), np.empty((4, 4)), np.zeros((2, 4))
    cross, s, gain = np.empty((4, 2)), np.empty((2, 2)), np.empty((4, 2))
    ft, ht = f.T, h.T
    for k in range(len(measurements)):
        multiply(ahead, f, x, 4, 4, 1)
        multiply(fp, f, p, 4, 4, 4)
        multiply(p, fp, ft, 4, 4, 4)
        for i in range(4):
            for j in range(4):
                p[i, j] += q[i, j]
        east, north = ahead[0, 0], ahead[2, 0]
        square = east * east + north * north
        distance = math.sqrt(square)
        h[0, 0], h[0, 2], h[1, 0], h[1, 2] = east / distance, north / distance, -north / square, east / square
        multiply(cross, p, ht, 4, 4, 2)
        multiply(s, h, cross, 2, 4, 2)
        a, b, d = s[0, 0] + r[0, 0], s[0, 1] + r[0, 1], s[1, 1] + r[1, 1]
        inverse = 1 / (a * d - b * b)
        y0, y1 = measurements[k, 0] - distance, measurements[k, 1] - math.atan2(north, east)
        for i in range(4):
            gain[i, 0] = (cross[i, 0] * d - cross[i, 1] * b) * inverse
            gain[i, 1] = (cross[i, 1] * a - cross[i, 0] * b) * inverse
            states[k, i] = x[i, 0] = ahead[i, 0] + gain[i, 0] * y0 + gain[i, 1] * y1
            for j in range(i + 1):
                p[i, j] = p[j, i] = p[i, j] - gain[i, 0] * cross[j, 0] - gain[i, 1] * cross[j, 1]
                covariances[k, i, j] = covariances[k, j, i] = p[i, j]
    return states, covariances


def track_numba(rows: Rows) -> Job:
    measurements = np.array(rows)
    return lambda: filter_in_loops(measurements, *radar())[0][-1]
