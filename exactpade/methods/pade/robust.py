"""The type that noisy coefficients support.

See Gonnet, Güttel and Trefethen, "Robust Padé approximation via SVD". Only the type is chosen here, always in
the same arithmetic. The result is the ordinary Padé approximant of that type, in any arithmetic.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from flint import arb, fmpq

from ...algebra import polynomials, singular_values
from ...backends import Backend, Multiprecision, values
from ...backends.ball import ball_matrices
from ...backends.linear import Array
from ...backends.precision import digits_for
from ...errors import InputError, NotApplicableError
from ...formulas.evaluation import enclose_constant
from ...formulas.expressions import Origin
from ...formulas.numbers import Numbers
from ...formulas.scalars import blaming, to_expr
from ...problem.problem import Problem
from ...problem.sources import Coefficients

_SPARE_BITS = 64


def check_tolerance(tol: Any) -> fmpq:
    with blaming("tol"):
        found = enclose_constant(to_expr(tol), _SPARE_BITS)
    tolerance = values.midpoint(found) if isinstance(found, values.BALL) else found
    if not isinstance(tolerance, fmpq) or not 0 <= tolerance < 1:
        raise InputError("tol must be a real number from 0 to below 1: the relative size of the noise in f")
    return tolerance


def lowered(problem: Problem, p: int, q: int, tolerance: fmpq) -> tuple[Problem, int, int]:
    """The problem of the type, at most (p, q), that its p + q + 1 coefficients support."""
    if problem.origin & Origin.PARAMETER:
        raise NotApplicableError("tol compares sizes, but the data have free symbols")
    # The square of the tolerance must count beside the squares of the singular values.
    backend = Multiprecision(digits_for(2 * (int(tolerance.q // tolerance.p).bit_length() + _SPARE_BITS)))
    with backend.context():
        found = supported_type(backend, problem.data(backend).series, p, q, backend.convert(tolerance))
    if found == (p, q):
        return problem, p, q
    if found is None:
        note = "the coefficients that would make the numerator are all within tol of 0, and are taken as 0"
        zeros = Numbers.of([0.0 if problem.origin & Origin.FLOAT else 0] * (1 + problem.zeros_at_center), "f")
        return replace(problem, source=Coefficients(zeros), terms=1, notes=(*problem.notes, note)), 0, 0
    asked, taken = ((q, p), found[::-1]) if problem.reciprocal else ((p, q), found)
    note = f"to within tol, the coefficients support only the type {taken} in place of {asked}"
    return replace(problem, terms=sum(found) + 1, notes=(*problem.notes, note)), *found


def supported_type(backend: Backend, series: Array, p: int, q: int, tolerance: Any) -> tuple[int, int] | None:
    """Their algorithm, as far as it decides the degrees. None stands for the function 0."""
    moduli = _moduli(backend, series)
    noise = backend.enclose(tolerance) * _length(moduli)
    if not max(moduli[: p + 1]) > backend.enclose(tolerance) * max(moduli):
        return None
    # Each singular value that is lost in the noise lowers both degrees by one.
    while q and (rank := _rank(backend, _equations(backend, series, p, q), noise)) < q:
        p, q = max(p - (q - rank), 0), rank
    bottom = _null_vector(backend, _equations(backend, series, p, q))
    top = backend.multiply(series, bottom, p + 1)
    in_bottom = [at for at, x in enumerate(_moduli(backend, bottom)) if x > backend.enclose(tolerance)]
    in_top = [at for at, x in enumerate(_moduli(backend, top)) if x > noise]
    common = in_bottom[0] if in_bottom else 0  # the power of t that both have
    if not in_top or in_top[-1] < common:
        return None
    return in_top[-1] - common, in_bottom[-1] - common if in_bottom else 0


def _moduli(backend: Backend, numbers: Array) -> list[arb]:
    return [abs(backend.enclose(x)).mid() for x in numbers]


def _length(moduli: list[arb]) -> arb:
    return sum((x * x for x in moduli), arb(0)).sqrt()


def _equations(backend: Backend, series: Array, p: int, q: int) -> Array:
    return polynomials.product_matrix(backend, series, p + 1, p + q + 1, q)


def _rank(backend: Backend, matrix: Array, noise: arb) -> int:
    entries = np.frompyfunc(backend.enclose, 1, 1)(matrix)
    return singular_values.count_above(ball_matrices(entries)[0], noise)


def _null_vector(backend: Backend, matrix: Array) -> Array:
    """Of length 1, for q independent rows of q + 1 entries. Any of its entries may be 0."""
    width = matrix.shape[1]
    scattered = backend.convert_all(round(2**50 * math.sin(n * n + 1)) for n in range(width))
    last = backend.convert_all([0] * (width - 1) + [1])
    found = backend.solve_square(np.vstack([matrix, scattered]), last[:, None])
    assert found is not None
    return found[:, 0] / backend.convert(_length(_moduli(backend, found[:, 0])))
