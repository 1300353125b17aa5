"""Write american.csv beside this script, with QuantLib's high-precision American engine."""

import random
from pathlib import Path

import QuantLib as ql  # type: ignore[import-untyped]

TODAY = ql.Date(1, 1, 2024)


def price(kind: str, strike: float, days: int, rate: float, dividend: float, vol: float) -> float:
    """Price an American option on a stock at 100."""
    count = ql.Actual360()
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, dividend, count)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, count)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), vol, count)),
    )
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if kind == "call" else ql.Option.Put, strike)
    option = ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, TODAY + days))
    option.setPricingEngine(ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.highPrecisionScheme()))
    return float(option.NPV())


def main() -> None:
    ql.Settings.instance().evaluationDate = TODAY
    rng = random.Random(1)
    rows = ["kind,strike,expiry,rate,dividend,vol,price"]
    for kind in ("call", "put") * 10:
        strike, days = rng.randint(70, 130), 36 * rng.randint(1, 20)
        rate, dividend, vol = rng.randint(0, 10) / 100, rng.randint(0, 10) / 100, rng.randint(10, 50) / 100
        value = price(kind, strike, days, rate, dividend, vol)
        rows.append(f"{kind},{strike},{days / 360},{rate},{dividend},{vol},{value:.8f}")
    (Path(__file__).parent / "american.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
