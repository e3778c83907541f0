"""The commonest call of all: floats, no options, and a system that is plainly regular.

Its solve takes a tenth of the time that it takes to state a general problem and judge a general solution.
The coefficients come from the same solve and the same product as there, on the same numbers. Where every one
of them is plainly right, the judgement would change none; all else is left to it.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...algebra import polynomials
from ...backends import Float64
from ...engines.fixed import Fixed
from ...engines.recipe import Facts
from ...forms.quotient import Quotient
from ...formulas import expressions as ex
from ...formulas.numbers import Numbers
from ...problem.problem import Problem
from ...problem.sources import Coefficients
from ...results.internals import make_result
from ...results.rational import RationalFunction
from ...results.report import Report
from .approximant import Pade
from .doublets import warn_of_doublets

_FLOATS, _NONE, _ZERO, _ONE = Float64(), Numbers("nodes", ()), ex.number(0), np.ones(1)
_PLAINLY_RIGHT = 1e-4  # a relative error in every coefficient that leaves nothing to judge or to warn of


def plainly_regular(f: Any, p: int, q: int) -> RationalFunction | None:
    """The approximant [p/q] about 0, or None if this is not that case."""
    terms = p + q + 1
    is_listed = type(f) is list or (type(f) is np.ndarray and f.ndim == 1)
    if not (q and is_listed and len(f) >= terms and isinstance(f[0], (float, complex))):
        return None
    numbers = Numbers.of(f, "f")
    if not isinstance(series := numbers.items, np.ndarray):
        return None
    # The first p + 1 rows take the denominator to the numerator, and the others must vanish.
    product = polynomials.product_matrix(_FLOATS, series, 0, terms, q)
    equations = product[p + 1 :]
    sides = np.eye(q, q + 1, 1, series.dtype)  # the right side and the identity, as in `solve_with_inverse`
    sides[:, 0] = -equations[:, 0]
    try:
        both = np.linalg.solve(equations[:, 1:], sides)
    except np.linalg.LinAlgError:
        return None
    unknowns, inverse = both[:, 0], both[:, 1:]
    with np.errstate(all="ignore"):
        bottom = np.concatenate((_ONE, unknowns))
        top = _FLOATS.multiply(series, bottom, p + 1)
        noise = abs(product).dot(abs(bottom)) * _FLOATS.epsilon()
        moved = np.concatenate((product[: p + 1, 1:].dot(inverse), inverse))
        errors = abs(moved).dot(np.maximum(noise[p + 1 :], abs(equations.dot(bottom))))
        errors[: p + 1] += noise[: p + 1]
        worst = float((errors / abs(np.concatenate((top, unknowns)))).max())
    if not 0 < worst < _PLAINLY_RIGHT:
        return None
    recipe = Pade(Problem(Coefficients(numbers), _ZERO, _NONE, None, _NONE, _NONE, terms=terms), "auto", p, q)
    warn_of_doublets(recipe, top, bottom)
    engine = Fixed(Quotient(_FLOATS, np.zeros(1), top, bottom), _FLOATS)
    facts = Facts(rank=q, order=terms, safe_digits=-math.log10(worst))
    return make_result(RationalFunction, engine, Report(recipe, engine, facts))
