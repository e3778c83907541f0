"""Checks the arguments, finds a working precision, and runs one of the two bounds."""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import arb, fmpq

from ...aliases import FunctionLike, NumbersLike
from ...backends import Ball, values
from ...backends.multiprecision import to_mpmath
from ...backends.precision import digits_for, flint_precision
from ...engines.points import direction_of_infinity
from ...errors import InputError, NotApplicableError, excerpt
from ...formulas import expressions as ex
from ...formulas.expressions import Expr, Origin
from ...formulas.numbers import Numbers, blaming, to_expr
from ...limits import MAX_DEGREE, check_count
from ...problem.sources import Formula
from ...results.internals import (
    ball_of,
    check_function,
    engine_of,
    form_of,
    problem_of,
    recipe_of,
    refuse_symbols,
    source_for,
)
from ...results.rational import RationalFunction
from .local import LocalError
from .paper import PaperError
from .search import located, supremum

METHODS = ("local", "paper")
_SAMPLES = 13
_DOUBLINGS = 4
_MOST_TERMS = 250
_NEGLIGIBLE_BITS = 200  # if the error may be zero throughout, a bound so far below f is good enough


def error_bound(
    r: RationalFunction,
    f: FunctionLike,
    where: Any,
    *,
    method: str = "local",
    poles: NumbersLike = (),
    rounding: bool = True,
) -> Any:
    """A proven upper bound on ``|f(t) − r(t)|`` at a point or all over a real interval, as an `mpmath.mpf`.

    It holds for r as it is stored, with whatever rounding its coefficients have had. If r or f has a pole in
    the interval there is no bound, and a `NotApplicableError` says where.

    Parameters
    ----------
    f
        A formula, a SymPy expression, or a callable that can be traced to one; None for the one that r was
        fitted to. Coefficients and samples say too little about f for any bound.
    where
        A number, or a pair ``(a, b)``.
    method
        "paper" is Property 4 of Brezinski and Redivo-Zaglia. With ``r = N/D``, m conditions at the roots of
        ω, and φ clearing the poles of f, ``|f − r| ≤ |ω/(φ·D)|·max|(φ·(f·D − N))^(m)|/m!``, where the maximum
        is over t, the nodes, the centre and all between. A term is added for conditions that r misses.
        "local" applies such a remainder formula to small pieces, until it is within 1% of the error.
    poles
        For "paper": the poles of f between t, the nodes and the centre, exactly and repeated by multiplicity,
        other than those that r was given.
    rounding
        Whether the bound also covers the rounding errors of computing ``r(t)`` in r's arithmetic.

    Examples
    --------
    >>> import exactpade as ep
    >>> r = ep.rational("exp(t)", ep.nodes.equispaced(4, "0.1", "0.8"))
    >>> [f"{float(error_bound(r, 'exp(t)', (0, 1), method=name)):.1e}" for name in ("local", "paper")]
    ['5.7e-09', '5.4e-08']
    """
    check_function(r)
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f'method must be "local" or "paper", not {excerpt(str(method))}')
    formula, ends, problem = _formula(r, f), _ends(where), problem_of(r)
    known = [*(problem.poles if problem else ()), *Numbers.of(poles, "poles")]
    check_count(len(known), "the number of poles", 0, MAX_DEGREE)
    for tree in (formula, *ends, *known):
        refuse_symbols(tree.origin | recipe_of(r).origin, "an error bound")
    suspects = [*known, *([problem.center, *problem.zeros] if problem else ()), *ends]
    local, largest, depth = _surveyed(r, formula, suspects, ends, bool(rounding))
    with local.backend.context():
        first, last = (ball_of(end, local.backend.bits) for end in (ends[0], ends[-1]))
        if method == "paper":
            found = _by_property_4(PaperError(r, local, known, ends), first, last, largest, len(ends) == 1)
        elif len(ends) == 1:
            found = largest
        else:
            terms = min(depth // 3 + 8, _MOST_TERMS)
            found = supremum(
                lambda middle, radius: local.on_piece(middle, radius, terms),
                local.at_point,
                first.lower(),
                last.upper(),
                largest,
            )
    with flint_precision(53):
        return to_mpmath(found.abs_upper(), 64)


def _by_property_4(paper: PaperError, first: Any, last: Any, enough: arb, single: bool) -> arb:
    at_point = located(lambda point: paper.on_piece(point, arb(0)))
    if single:
        return at_point(first)
    enough = max(x.abs_upper() for x in (enough, at_point(first), at_point(last)))
    return supremum(paper.on_piece, at_point, first.lower(), last.upper(), enough)


def _formula(r: RationalFunction, f: Any) -> Expr:
    source = source_for(r, f)
    if not isinstance(source, Formula):
        raise NotApplicableError(
            "f: a rigorous bound needs a formula, since neither coefficients nor samples of a callable say "
            "what f does elsewhere"
        )
    return source.tree


def _ends(where: Any) -> list[Expr]:
    """One point, or the two ends of an interval."""
    is_pair = isinstance(where, list | tuple) or (isinstance(where, np.ndarray) and where.ndim > 0)
    given = list(where) if is_pair else [where]
    with blaming("where"):
        if is_pair and len(given) != 2:
            raise InputError(f"expected a number or a pair (a, b), not {len(given)} numbers")
        if any(direction_of_infinity(x) is not None for x in given):
            raise InputError("it must be finite")
        ends = [to_expr(x) for x in given]
        refuse_symbols(ends[0].origin | ends[-1].origin, "an error bound")
        first, last = (ball_of(end, 4096) for end in (ends[0], ends[-1]))
        if is_pair and (type(first) is not arb or type(last) is not arb or first > last):
            raise InputError(f"the interval (a, b) needs real a ≤ b, but it is ({ends[0]}, {ends[1]})")
    if not is_pair and ends[0].origin & Origin.BALL and type(first) is arb:
        return ends * 2  # a ball is an interval
    return ends[:1] if first == last else ends


def _surveyed(
    r: RationalFunction, formula: Expr, suspects: list[Expr], ends: list[Expr], rounding: bool
) -> tuple[LocalError, arb, int]:
    """A precision that resolves the error, its largest bound at a few points, and its bits below f."""
    shares = [fmpq(n, _SAMPLES - 1) for n in range(1, _SAMPLES - 1)] * (len(ends) - 1)
    points = [
        *ends,
        *(ex.add(ex.mul(ex.number(1 - s), ends[0]), ex.mul(ex.number(s), ends[-1])) for s in shares),
    ]
    bits = 320 + 8 * form_of(r).size + 4 * (engine_of(r).digits or 0)
    for doubling in range(_DOUBLINGS + 1):
        backend = Ball(digits_for(bits << doubling))
        with backend.context():
            local = LocalError(r, formula, suspects, backend, rounding)
            samples = [local.sample(t) for t in points]
            size = max(value.abs_upper() for value, _, _ in samples)
            largest = max((error + rounded).abs_upper() for _, error, rounded in samples)
            if max(error.rad() for _, error, _ in samples) <= largest * arb((1, -64)):
                break
    with backend.context():
        if len(ends) == 2 and all(error.contains(0) for _, error, _ in samples):
            largest = max(largest, ((size if size > 0 else arb(1)) * arb((1, -_NEGLIGIBLE_BITS))).abs_upper())
    depth = values.log2_size(size) - values.log2_size(largest) if size > 0 and largest > 0 else 0
    return local, largest, max(int(depth), 0)
