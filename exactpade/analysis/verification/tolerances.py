"""Chooses the arithmetic and the tolerance by which each kind of result is checked."""

from __future__ import annotations

from typing import Any

from flint import fmpq

from ...backends import Exact, values
from ...backends.precision import bits_for
from ...engines.proven import Proven
from ...errors import InputError
from ...formulas.evaluation import enclose_constant
from ...formulas.expressions import Origin
from ...formulas.scalars import blaming, to_expr
from ...results.internals import engine_of, facts_of, recipe_of
from ...results.report import Report
from .judge import Judge

#: For an exact function whose data exact arithmetic cannot hold.
ENCLOSURE_BITS = 1000
_SLACK_BITS = 16  # of a rounded arithmetic's precision, left for the errors of a stable computation


def judge_for(r: Any, origin: int, tol: Any) -> Judge:
    """`origin` has the flags of the function and of the data."""
    engine = engine_of(r)
    own = getattr(engine, "backend", engine.form.backend)
    if origin & Origin.PARAMETER and (tol is not None or own.bits is not None):
        raise InputError("with free symbols only an exact function can be checked, and with no tol")
    if tol is not None:
        tolerance = _tolerance(tol)
        return Judge.in_balls(2 * int(tolerance.q // tolerance.p).bit_length(), tolerance, tolerance)
    if isinstance(engine, Proven):
        digits = engine.digits if r.report.digits >= engine.digits else max(int(r.report.digits) - 1, 0)
        return Judge.in_balls(bits_for(engine.digits), fmpq(1, 10**digits))
    if own.bits is None:
        return Judge.in_balls(ENCLOSURE_BITS) if origin & (Origin.BALL | Origin.ESTIMATED) else Judge(Exact())
    if own.certified:
        return Judge.in_balls(own.bits)
    half = own.bits // 2  # for values, since a denominator that is small at a node magnifies errors
    bits = max(own.bits - _SLACK_BITS, half) if _is_stable(r.report) else half
    return Judge.in_balls(2 * own.bits, fmpq(1, 2**bits), fmpq(1, 2**half))


def _is_stable(report: Report) -> bool:
    """Cramer's rule and an explicit pseudo-inverse are not, nor is cancelling roots that nearly agree."""
    facts, method = facts_of(report), getattr(recipe_of(report), "method", "auto")
    return not (method in ("determinant", "pinv") or facts.singular or (facts.missed and facts.shortfalls))


def _tolerance(tol: Any) -> fmpq:
    with blaming("tol"):
        found = enclose_constant(to_expr(tol), 64)
    tolerance = values.midpoint(found) if isinstance(found, values.BALL) else found
    if not isinstance(tolerance, fmpq) or not 0 < tolerance < 1:
        raise InputError("tol must lie between 0 and 1")
    return tolerance
