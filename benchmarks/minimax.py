"""`minimax` with its proof beside baryrat's `brane` without one, and how often it converges.

python benchmarks/minimax.py               the four reference problems, then a sweep of 200
python benchmarks/minimax.py --sweep 20    a shorter sweep
"""

from __future__ import annotations

import argparse
import random
import statistics
import time
import warnings
from fractions import Fraction
from typing import Any

from race import Peer, Race, installed

import exactpade as ep

#: The formula, the interval, the degree and the best error, which is known to the digits given.
REFERENCES = [
    ("exp(t)", (-1, 1), 10, 1.01032980e-31),
    ("sqrt(t)", (0, 1), 10, 4.87595751e-6),
    ("sqrt(t)", (0, 1), 40, 4.392e-12),
    ("exp(-t)", (0, "inf"), 14, 1.8321743782540e-14),
]
PEER_DIGITS, PEER_TOLERANCE = 80, 1e-8

#: Each with the range from which its intervals are drawn, in tenths.
FUNCTIONS = {
    "exp(t)": (-40, 40),
    "log(1+t)": (-9, 60),
    "log(1+t)/t": (-9, 60),
    "sin(t)": (-40, 40),
    "cos(t)": (-40, 40),
    "tan(t)": (-15, 15),
    "atan(t)": (-50, 50),
    "asin(t)": (-10, 10),
    "tanh(t)": (-60, 60),
    "sqrt(1+t)": (-10, 50),
    "(1+t)^(1/3)": (-10, 50),
    "exp(-t^2)": (-30, 30),
    "t/(exp(t)-1)": (-50, 50),
    "erf(t)": (-30, 30),
    "erfc(t)": (-10, 40),
    "gamma(1+t)": (-8, 30),
    "zeta(2+t)": (-8, 40),
    "lambertw(t)": (-3, 50),
    "airyai(t)": (-40, 40),
    "besselj(0,t)": (-60, 60),
    "besseli(1,t)": (-40, 40),
    "expint(1,1+t)": (-8, 50),
    "si(t)": (-60, 60),
    "ellipk(t)": (-20, 9),
}


def _brane(name: str, interval: tuple[Any, Any], degree: int) -> float:
    import baryrat
    import flamp

    flamp.set_dps(PEER_DIGITS)
    f, slope = (flamp.exp, flamp.exp) if name == "exp(t)" else (flamp.sqrt, lambda t: 1 / (2 * flamp.sqrt(t)))
    return float(baryrat.brane(f, slope, interval, (degree, degree), tol=PEER_TOLERANCE, info=True)[1].error)


def _race(name: str, interval: tuple[Any, Any], degree: int) -> Race | None:
    if not (installed("baryrat") and installed("flamp")):
        return None
    return Race(
        f"minimax of {name}, type ({degree}, {degree}), with its proof",
        lambda: float(ep.minimax(name, interval, degree).report.error),
        [Peer("baryrat.brane", lambda: _brane(name, interval, degree), 1)],
        lambda ours, theirs: abs(ours / theirs - 1) < 1e-6,
    )


def best_exp() -> Race | None:
    return _race(*REFERENCES[0][:3])


def best_sqrt() -> Race | None:
    return _race(*REFERENCES[1][:3])


RACES = [best_exp, best_sqrt]


def _timed(work: Any, *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*arguments, **options), time.process_time() - start


def references() -> None:
    has_peer = installed("baryrat") and installed("flamp")
    ep.minimax("exp(t)", (0, 1), 1)  # neither side pays for its imports
    if has_peer:
        _brane("exp(t)", (0, 1), 1)
    for row, (name, interval, degree, known) in enumerate(REFERENCES):
        r, seconds = _timed(ep.minimax, name, interval, degree)
        line = (
            f"{name:8} {interval!s:11} degree {degree}: {float(r.report.least_error):.8e} to "
            f"{float(r.report.error):.8e} (known: {known:.9g}) in {seconds:.2f} s"
        )
        if has_peer and row < len(RACES):
            line += f"; brane takes {_timed(_brane, name, interval, degree)[1] / seconds:.1f} times as long"
        print(line, flush=True)
    if not has_peer:
        print("baryrat and flamp are not both installed, so nothing was compared")


def problem(seed: int) -> dict[str, Any]:
    """An interval is symmetric, or holds the centre, or ends at it, or lies anywhere."""
    chance = random.Random(seed)
    name = chance.choice(list(FUNCTIONS))
    low, high = FUNCTIONS[name]
    a, b = chance.randint(low, -1), chance.randint(2, high)
    a, b = chance.choice([(-min(-a, b), min(-a, b)), (a, b), (0, b), (chance.randint(low, b - 1), b)])
    p = chance.randint(1, 20)
    q = chance.choice([p, p, p - 1, chance.randint(0, 20)])
    order = min(chance.randint(0, 4), p + 1)  # which some polynomial keeps, so that there is a solution
    return {"f": name, "interval": (Fraction(a, 10), Fraction(b, 10)), "degree": (p, q), "order": order}


def sweep(seeds: range) -> None:
    times, converged = [], 0
    for seed in seeds:
        arguments = problem(seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ep.AccuracyWarning)
            try:
                r, seconds = _timed(ep.minimax, **arguments)
            except ep.ExactPadeError as refusal:
                print(f"seed {seed}: {arguments} was refused: {refusal}", flush=True)
                continue
        times.append(seconds)
        gap = float(1 - r.report.least_error / r.report.error)
        converged += 0 <= gap <= 1e-6
        if not 0 <= gap <= 1e-6:
            print(f"seed {seed}: {arguments} has bounds that differ by {gap:.1e}", flush=True)
    print(
        f"{converged} of {len(seeds)} problems converged, with proven bounds that agree to six digits; "
        f"the median time was {statistics.median(times):.2f} s, and the longest {max(times):.1f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sweep", type=int, default=200, metavar="N", help="the number of seeded problems")
    count = parser.parse_args().sweep
    references()
    if count > 0:
        sweep(range(count))


if __name__ == "__main__":
    main()
