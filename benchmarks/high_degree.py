"""Proven fits beside each other: values alone against a series, and degree 1,000 against degree 500.

Run by itself, it times each of the degrees that are its arguments once, with the peak memory.
"""

from __future__ import annotations

import sys
import time
from functools import partial
from typing import Any

import mpmath
from measure import peak_megabytes
from race import Peer, Race

import exactpade as ep

LOG = "log(1+t)/t"
DIGITS = 50


def _fit(nodes: list[Any], **options: Any) -> Any:
    r = ep.rational(LOG, nodes, digits=DIGITS, **options)
    _ = r.numerator, r.denominator
    return r


def _both_give_log_2(*fits: Any) -> bool:
    """They are different interpolants, but each has converged at t = 1."""
    with mpmath.workdps(DIGITS + 10):
        return all(abs(r(1) - mpmath.log(2)) < mpmath.mpf(10) ** -DIGITS for r in fits)


def _nodes(count: int) -> list[Any]:
    return ep.nodes.chebyshev(count, "-0.9", "1.2")


def values_alone() -> Race:
    return Race(
        f"values alone, degree 100, `digits={DIGITS}`",
        partial(_fit, _nodes(201), order=0),
        [Peer("the same degree with a series", partial(_fit, _nodes(100)), 1 / 2)],
        _both_give_log_2,
    )


def degree_1000() -> Race:
    return Race(
        f"{LOG}, degree 1,000, `digits={DIGITS}`",
        partial(_fit, _nodes(1000)),
        [Peer("the same at degree 500", partial(_fit, _nodes(500)), 1 / 8)],
        _both_give_log_2,
    )


RACES = [values_alone, degree_1000]


def main() -> None:
    print("| Degree | Processor time | Peak MB |\n| --- | --- | --- |")
    for degree in map(int, sys.argv[1:] or ["500", "1000", "1200"]):
        work, start = partial(_fit, _nodes(degree)), time.process_time()
        memory = peak_megabytes(work)
        print(f"| {degree} | {time.process_time() - start:.3g} s | {memory:.0f} |", flush=True)


if __name__ == "__main__":
    main()
