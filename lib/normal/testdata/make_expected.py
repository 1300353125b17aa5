"""Write tails.csv and bivariate_grid.csv beside this script, with mpmath at 30 digits."""

import random
from pathlib import Path

import mpmath as mp  # type: ignore[import-untyped]

mp.mp.dps = 30
HERE = Path(__file__).parent


def bivariate(a: float, b: float, rho: float) -> float:
    """Integrate the density of X times the conditional probability of Y."""
    s = mp.sqrt(1 - mp.mpf(rho) ** 2)
    cuts = [-8, -3, 0, 3] + [b / rho + k * s for k in (-10, -2, 0, 2, 10)]
    points = [-13, *sorted(c for c in cuts if -13 < c < a), a]
    return float(mp.quad(lambda x: mp.npdf(x) * mp.ncdf((b - rho * x) / s), points))


def main() -> None:
    rng = random.Random(1)
    rows = ["x,pdf,survival"]
    for i in range(-32, 150):
        x = round(i / 4 + rng.random() / 4, 6)
        rows.append(f"{x},{float(mp.npdf(x))!r},{float(mp.ncdf(-x))!r}")
    (HERE / "tails.csv").write_text("\n".join(rows) + "\n")

    # Each quadrature rule is at its weakest at the largest correlation that it serves.
    rows = ["a,b,rho,cdf"]
    for size in (0.25, 0.45, 0.65, 0.75, 0.85, 0.925, 0.9251, 0.99, 0.999999999):
        for rho in (size, -size):
            for i in range(10):
                a = round(rng.gauss(0, 2), 4)
                b = round(a * rho + rng.gauss(0, 3.0**-i * 3), 6)
                rows.append(f"{a},{b},{rho},{bivariate(a, b, rho)!r}")
    (HERE / "bivariate_grid.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
