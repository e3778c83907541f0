"""`approximate` beside the AAA of SciPy and of baryrat, and beside SciPy's `curve_fit` on noisy samples.

python benchmarks/approximate.py               degree, error and time, then a sweep of 100 noisy problems
python benchmarks/approximate.py --sweep 20    a shorter sweep
"""

from __future__ import annotations

import argparse
import statistics
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from race import MISSING, installed

import exactpade as ep

#: The peers cannot choose their samples, so they get so many, placed as suits the function.
PEER_SAMPLES = 1000
CHECKED_SAMPLES = 20_001
ROUNDS = 5


def _even(a: float, b: float) -> Callable[[int], np.ndarray]:
    return lambda count: np.linspace(a, b, count)


def _geometric(least: float, most: float) -> Callable[[int], np.ndarray]:
    return lambda count: np.append(0, np.geomspace(least, most, count - 1))


def _both_sides(count: int) -> np.ndarray:
    half = np.geomspace(1e-10, 1, count // 2)
    return np.concatenate([-half[::-1], [0], half])


#: The formula, the same in NumPy, the interval, the tolerance, and where samples belong.
CASES: list[tuple[str, Any, tuple[Any, Any], float, Callable[[int], np.ndarray]]] = [
    ("exp(t)", np.exp, (-1, 1), 1e-10, _even(-1, 1)),
    ("log(1+t)/t", lambda t: np.log1p(t) / t, ("-0.9", "1.2"), 1e-10, _even(-0.9, 1.2)),
    ("log(1+t)/t", lambda t: np.log1p(t) / t, ("-0.9", "1.2"), 1e-13, _even(-0.9, 1.2)),
    ("tanh(50t)", lambda t: np.tanh(50 * t), (-1, 1), 1e-10, _even(-1, 1)),
    ("sin(20t)", lambda t: np.sin(20 * t), (-1, 1), 1e-10, _even(-1, 1)),
    ("exp(-t)", lambda t: np.exp(-t), (0, "inf"), 1e-10, _geometric(1e-3, 1e6)),
    ("sqrt(t)", np.sqrt, (0, 1), 1e-8, _geometric(1e-20, 1)),
    ("abs(t)", np.abs, (-1, 1), 1e-6, _both_sides),
]


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        found = work()
        times.append(time.process_time() - start)
    return found, statistics.median(times)


def _ours(formula: str, interval: tuple[Any, Any], tol: float) -> tuple[Any, float, float]:
    """The result, and the median times before the proof and of the proof, which its stage tells apart."""
    searches: list[float] = []

    def work() -> Any:
        start, proofs = time.process_time(), list[float]()
        with ep.show_progress(lambda text: "proving" in text and proofs.append(time.process_time())):
            r = ep.approximate(formula, interval=interval, tol=tol)
        searches.append(proofs[0] - start)
        return r

    r, seconds = _timed(work)
    return r, statistics.median(searches), seconds - statistics.median(searches)


def _peers() -> dict[str, Callable[[np.ndarray, np.ndarray, float], tuple[Any, int]]]:
    """Each gives a function and its degree, from samples and a tolerance beside their largest value."""

    def by_scipy(x: np.ndarray, y: np.ndarray, tol: float) -> tuple[Any, int]:
        from scipy.interpolate import AAA

        r = AAA(x, y, rtol=tol)
        return r, len(r.weights) - 1

    def by_baryrat(x: np.ndarray, y: np.ndarray, tol: float) -> tuple[Any, int]:
        import baryrat

        r = baryrat.aaa(x, y, tol=tol)
        return r, len(r.weights) - 1

    return {name: peer for name, peer in (("scipy", by_scipy), ("baryrat", by_baryrat)) if installed(name)}


def on_intervals() -> None:
    peers = _peers()
    names = ["f", "Interval", "tol", "exactpade", "Its proof", *peers]
    print("Each cell has the degree, the largest error on the interval, and the time.\n")
    print("| " + " | ".join(names) + " |\n" + "|---" * len(names) + "|")
    for formula, f, interval, tol, samples in CASES:
        x, fine = samples(PEER_SAMPLES), samples(CHECKED_SAMPLES + 1)

        def cell(r: Any, degree: int, seconds: float, f: Any = f, fine: Any = fine) -> str:
            return f"{degree}, {np.abs(r(fine) - f(fine)).max():.1e}, {seconds * 1e3:.1f} ms"

        r, search, proof = _ours(formula, interval, tol)
        cells = [f"`{formula}`", "{} to {}".format(*interval), f"{tol:g}", cell(r, max(r.degree), search)]
        cells.append(f"{proof * 1e3:.0f} ms")
        for peer in peers.values():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of a tolerance that is not reached, which the cell shows
                (found, degree), seconds = _timed(lambda: peer(x, f(x), tol / np.abs(f(x)).max()))  # noqa: B023
            cells.append(cell(found, degree, seconds))
        print("| " + " | ".join(cells) + " |", flush=True)


def noisy_ratio(seed: int) -> float:
    """Our largest error over that of `curve_fit`, which is told the type and starts at the truth."""
    from scipy.optimize import curve_fit

    chance = np.random.default_rng(seed)
    pairs = int(chance.integers(0, 3))
    upper = chance.uniform(-1, 1, pairs) + 1j * 10 ** chance.uniform(-1.2, -0.3, pairs)
    real = (np.array([1, -1]) * (1 + 10 ** chance.uniform(-1.3, 0, 2)))[: chance.integers(not pairs, 3)]
    bottom = np.poly(np.concatenate([upper, upper.conj(), real])).real[1:]
    truth = np.concatenate([bottom, chance.normal(size=len(bottom) + chance.integers(2))])

    def model(t: np.ndarray, *c: float) -> np.ndarray:
        return np.polyval(c[len(bottom) :], t) / np.polyval([1, *c[: len(bottom)]], t)

    x, fine = np.linspace(-1, 1, chance.choice([50, 100, 200, 400])), np.linspace(-1, 1, CHECKED_SAMPLES)
    sigma = 10 ** chance.uniform(-6, -2) * np.median(np.abs(model(x, *truth)))
    y = model(x, *truth) + sigma * chance.normal(size=len(x))
    ours, theirs = ep.approximate(None, x, y, sigma=sigma), curve_fit(model, x, y, truth, maxfev=10**5)[0]
    exact = model(fine, *truth)
    return float(np.abs(ours(fine) - exact).max() / np.abs(model(fine, *theirs) - exact).max())


def sweep(count: int) -> None:
    ratios = [noisy_ratio(seed) for seed in range(count)]
    print(
        f"\nOn {count} noisy problems the ratio of the errors had median {statistics.median(ratios):.2f} "
        f"and a maximum of {max(ratios):.2f}, and was at most 1.5 in {sum(x <= 1.5 for x in ratios)}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sweep", type=int, default=100, metavar="N", help="the number of noisy problems")
    count = parser.parse_args().sweep
    on_intervals()
    if count > 0 and installed("scipy"):
        sweep(count)
    for name in sorted(MISSING):
        print(f"\n{name} is not installed, so it was skipped.")


if __name__ == "__main__":
    main()
