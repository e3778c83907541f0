"""Proven poles beside MPSolve, which is Debian's ``mpsolve``. Both are given the same exact coefficients."""

from __future__ import annotations

import math
import subprocess
from fractions import Fraction
from typing import Any

import mpmath
from race import Peer, Race, installed

import exactpade as ep

DIGITS = 50


def mpsolve(coefficients: list[int]) -> list[Any]:
    """The roots by the secular algorithm on one thread, each with `DIGITS` guaranteed digits."""
    header = f"Degree={len(coefficients) - 1};\nMonomial;\nReal;\nInteger;\n\n"
    command = ["mpsolve", "-as", "-Ga", f"-o{DIGITS}", "-j1", "-Ob"]
    text = header + "\n".join(map(str, coefficients))
    lines = subprocess.run(
        command, input=text, capture_output=True, text=True, check=True
    ).stdout.splitlines()
    with mpmath.workdps(DIGITS + 10):
        return [mpmath.mpc(*line.split()) for line in lines]


def _same_roots(ours: Any, theirs: Any) -> bool:
    with mpmath.workdps(DIGITS + 10):
        tolerance = mpmath.mpf(10) ** (2 - DIGITS)
        nearest = [min(theirs, key=lambda w: abs(complex(w) - complex(z))) for z in ours]
        return len(ours) == len(theirs) and all(
            abs(z - w) <= tolerance * abs(z) for z, w in zip(ours, nearest, strict=True)
        )


def log_denominator(degree: int) -> list[int]:
    """Of the interpolant of log(1+t)/t, with enough digits to keep its poles crowded on the cut."""
    r = ep.rational("log(1+t)/t", ep.nodes.equispaced(degree, "-0.9", "1.25"), digits=2 * degree + 100)
    fractions = [Fraction(*map(int, mpmath.libmp.to_rational(c._mpf_))) for c in r.denominator]
    scale = math.lcm(*(c.denominator for c in fractions))
    return [int(c * scale) for c in fractions]


def _race(degree: int) -> Race | None:
    if not installed("mpsolve"):
        return None
    denominator = log_denominator(degree)
    return Race(
        f"proven poles, degree {degree}, {DIGITS} digits",
        lambda: ep.RationalFunction([1], denominator, digits=DIGITS).poles(),
        [Peer("MPSolve on one thread", lambda: mpsolve(denominator), 1)],
        _same_roots,
    )


def poles_200() -> Race | None:
    return _race(200)


def poles_500() -> Race | None:
    return _race(500)


RACES = [poles_200, poles_500]
