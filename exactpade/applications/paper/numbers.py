"""The numbers that the paper prints, beside those of floats and the proven ones."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from ...analysis.spurious import sign_changes
from ...backends import Float64
from ...errors import ExactPadeWarning
from ...results.display import brief_text
from ...results.internals import recipe_of
from .. import laplace
from .examples import POWER, PROVEN_DIGITS, Examples

_CONDITION_DIGITS = 10
_OF_F = "the paper gives the root of f, which the interpolant only approaches"
_ROUNDING = "a rounding artefact: the condition number is too large for floats"
_NO_SUCH_POLE = "a rounding artefact that depends on the solver: the true interpolant has no such pole"
_NORMAL = "the paper's number is that of the normal equations, which is the square"
_NORMAL_ROUNDED = "a rounding artefact: floats find only two digits of so large a condition number"
_SHEPARD = "the denominator of Shepard's interpolant is a sum of squares"


class _Entry(NamedTuple):
    quantity: str
    printed: str  # empty if the paper shows it only in a figure
    value: Any
    cause: str = ""  # of a difference, if there is one
    digits: int = PROVEN_DIGITS


class Comparison(NamedTuple):
    """`verdict` is "agrees" or "differs", of `printed` against `proven`, or empty if nothing is printed."""

    example: str
    quantity: str
    printed: str
    float64: str
    proven: str
    verdict: str
    cause: str


def compare(floats: Examples, proven: Examples) -> list[Comparison]:
    found = []
    with warnings.catch_warnings(action="ignore", category=ExactPadeWarning):
        for example, entries in _SECTIONS.items():
            for rounded, true in zip(entries(floats), entries(proven), strict=True):
                rough, value = (brief_text(entry.value, entry.digits) for entry in (rounded, true))
                verdict = true.printed and ("agrees" if agrees(true.printed, value) else "differs")
                cause = true.cause if verdict == "differs" else ""
                found.append(Comparison(example, true.quantity, true.printed, rough, value, verdict, cause))
    return found


def agrees(printed: str, value: str) -> bool:
    """To within a unit of the last place, since the paper rounds some numbers and cuts others short."""
    shown = Decimal(printed)
    exponent = int(shown.as_tuple().exponent)
    unit = Decimal(1).scaleb(exponent) if exponent else Decimal("1e-9")  # whole numbers are exact
    return abs(shown - Decimal(value)) < unit


def _nearest(roots: Any, point: float) -> Any:
    return min(roots, key=lambda root: abs(complex(root) - point)).real


def _real_poles(r: Any, reach: float = math.inf) -> int:
    return sum(pole.imag == 0 and abs(pole) <= reach for pole in r.poles())


def _condition(examples: Examples, r: Any, *, normal: bool = False) -> float:
    """Of the system or its normal equations. `r.condition()` is the true one on every backend, floats too."""
    if not examples.rounds:
        return float(r.condition() ** (2 if normal else 1))
    construction, backend = recipe_of(r), Float64()
    matrix = construction.system(backend, construction.problem.data(backend)).matrix
    return float(np.linalg.cond(matrix.T @ matrix if normal else matrix))


def _values(results: dict[str, Any], point: str, suffix: str = "") -> Iterator[_Entry]:
    for name, r in results.items():
        yield _Entry(f"R({point}), {name}{suffix}", "", r(point).real)


def _tangent(examples: Examples) -> Iterator[_Entry]:
    r = examples.tan["equispaced"]
    # The coefficients of tan(ωt)/(ωt) are printed as multiples of the powers of ω = 4.
    for power, (top, bottom) in {2: (1, 3), 4: (2, 15), 6: (17, 315), 8: (62, 2835)}.items():
        coefficient = float(r.series(power + 1)[power]) * bottom / 4**power
        yield _Entry(f"{bottom} c_{power} / ω^{power}", str(top), coefficient, digits=12)
    yield _Entry("first pole", "0.39269908", _nearest(r.poles(), math.pi / 8), _OF_F)
    yield _Entry("second pole", "1.1780972", _nearest(r.poles(), 3 * math.pi / 8), _OF_F)
    yield _Entry("first zero", "0.78539816", _nearest(r.zeros(), math.pi / 4), _OF_F)
    yield _Entry("R(1.1), rational", "", r("1.1"))
    yield _Entry("R(1.1), partial rational", "", examples.tan_partial["equispaced"]("1.1"))
    yield _Entry("R(1.1), barycentric", "", examples.tan_barycentric["equispaced"]("1.1"))
    yield _Entry("R(1.1), partial barycentric", "", examples.tan_barycentric_partial["equispaced"]("1.1"))
    yield _Entry("real poles, Shepard's weights", "2", _real_poles(examples.tan_shepard), _SHEPARD)


def _logarithm(examples: Examples) -> Iterator[_Entry]:
    yield from _values(examples.log | examples.log_barycentric, "2")
    for name in ("Berrut's weights", "Shepard's weights"):
        yield _Entry(f"real poles, {name}", "0", _real_poles(examples.log_barycentric[name]))


def _exponential(examples: Examples) -> Iterator[_Entry]:
    r = examples.exp["Padé [4/4]"]
    for name, coefficients, sign in (("a", r.numerator, 1), ("b", r.denominator, -1)):
        for power, printed in enumerate((840, 180, 20, 1), 1):
            scaled = 1680 * float(coefficients[power])
            yield _Entry(f"1680 {name}_{power} of [4/4]", str(printed * sign**power), scaled, digits=12)
    yield _Entry("order of contact of [4/4]", "9", r.report.order)
    yield _Entry("coefficients that [4/4] needs", "8", sum(r.degree) + 1, "type (p, q) needs p + q + 1")
    yield from _values(examples.exp, "1")


def _cosine(examples: Examples) -> Iterator[_Entry]:
    r, cleaned = examples.cos, examples.cos_cleaned
    yield _Entry("real poles", "1", _real_poles(r))
    yield _Entry("the real pole", "-2.8636", _nearest(r.poles(), -math.pi), _ROUNDING)
    yield _Entry("limit at infinity", "25.269", r("inf"), _ROUNDING)
    yield _Entry("condition number", "", _condition(examples, r), digits=_CONDITION_DIGITS)
    yield _Entry("poles in [-π, π] after removal", "0", _real_poles(cleaned, math.pi))
    yield _Entry("the real pole after removal", "", _nearest(cleaned.poles(), -math.pi))


def _barycentric_cosine(examples: Examples) -> Iterator[_Entry]:
    r, moved, region = examples.cos_barycentric, examples.cos_barycentric_moved, ("-pi", "2*pi")
    yield _Entry("R(5.3010)", "15.068", r("5.3010"), _NO_SUCH_POLE)
    yield _Entry("R(5.3199)", "-25.101", r("5.3199"), _NO_SUCH_POLE)
    yield _Entry("poles seen at 500 points", "1", len(sign_changes(r, region)), _NO_SUCH_POLE)
    yield _Entry("the same, with τ_0 = 5.3050", "0", len(sign_changes(moved, region)))
    yield _Entry("condition number", "", _condition(examples, r), digits=_CONDITION_DIGITS)


def _inversion(examples: Examples) -> Iterator[_Entry]:
    for time, printed in ((0, "0"), (1, ""), (5, ""), (10, "")):
        yield _Entry(f"inverse at s = {time}", printed, laplace.invert(examples.transform, time, power=POWER))


def _pieces(examples: Examples) -> Iterator[_Entry]:
    yield _Entry("derivatives that agree at 0", "2", examples.pieces.smoothness)
    for side, printed, r in zip(("left", "right"), ("3.25e4", "2.86e4"), examples.pieces.pieces, strict=True):
        yield _Entry(f"condition, {side} piece", printed, _condition(examples, r), digits=_CONDITION_DIGITS)
    for k, printed in ((2, "1.90e3"), (3, "6.37e13")):
        plain, normal = (_condition(examples, examples.one_piece[k], normal=n) for n in (False, True))
        yield _Entry(f"condition, 4 nodes, k = {k}", printed, plain, _NORMAL, _CONDITION_DIGITS)
        yield _Entry("the same, normal equations", printed, normal, _NORMAL_ROUNDED, _CONDITION_DIGITS - 1)


_SECTIONS = {
    "Example 1: tan(4t)/(4t), k = 8, equispaced nodes": _tangent,
    "Example 2: log(1+t)/t, k = 7": _logarithm,
    "Example 3: exp(t), k = 4": _exponential,
    "Example 4: cos(t), rational, k = 5": _cosine,
    "Example 4: cos(t), barycentric, k = 13": _barycentric_cosine,
    "Laplace inversion of log(1 + 1/p²), k = 5": _inversion,
    "Piecewise interpolation of log(1+t)/t": _pieces,
}
