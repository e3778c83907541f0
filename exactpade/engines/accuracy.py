"""How many digits of a form's coefficients are right."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb, arb

from ..backends import values
from ..backends.multiprecision import Guarded
from ..backends.precision import BITS_PER_DIGIT, digits_for, flint_precision
from ..errors import PrecisionError
from ..forms.form import Form
from ..formulas.expressions import Origin
from .recipe import Facts, Recipe

#: A coefficient this many bits below its neighbours, and within its own error, counts as a zero.
_ZERO_DEPTH = 20
MANY_EQUATIONS = 1000


def _neighbourhood(sizes: Sequence[float], at: int) -> float:
    """The size that the coefficient would have if it were not zero, judging by the others."""
    left, right = max(sizes[:at], default=None), max(sizes[at + 1 :], default=None)
    if left is None or right is None or min(left, right) == -math.inf:
        beside = sizes[max(at - 2, 0) : at + 3]
        return max(beside)
    return min(left, right)


def digits_of(sizes: Sequence[float], errors: Sequence[float]) -> float:
    """The fewest significant digits of any coefficient, from binary logarithms of sizes and errors.

    A zero has no significant digits, so its error is measured against its neighbours.
    """
    fewest = math.inf
    for at, (size, error) in enumerate(zip(sizes, errors, strict=True)):
        if error == -math.inf:
            continue
        if (
            size < error + _ZERO_DEPTH
            and (usual := _neighbourhood(sizes, at)) > max(size, error) + _ZERO_DEPTH
        ):
            size = usual if size < error + 4 else size
        fewest = min(fewest, size - error)
    return max(fewest / BITS_PER_DIGIT, 0.0)


def enclosed_digits(form: Form) -> float:
    """What the radii of a form in balls prove."""
    with flint_precision(64):
        return min(
            digits_of(
                [-math.inf if x.contains(0) else values.log2_size(x.abs_lower()) for x in array],
                [
                    values.log2_size(x.abs_upper() if x.contains(0) else x.rad())
                    if x.is_finite()
                    else math.inf
                    for x in array
                ],
            )
            for array in form.coefficients()
        )


def agreeing_digits(form: Form, reference: Form) -> float:
    """The digits in which a form's coefficients agree with those of a more accurate one."""
    fewest = math.inf
    with flint_precision(max(form.backend.bits or 0, reference.backend.bits or 0) + 64):
        for ours, theirs in zip(form.coefficients(), reference.coefficients(), strict=True):
            a, b = [form.backend.enclose(x) for x in ours], [reference.backend.enclose(x) for x in theirs]
            a, b = a + [arb(0)] * (len(b) - len(a)), b + [arb(0)] * (len(a) - len(b))
            errors = [values.log2_size(x - y) for x, y in zip(a, b, strict=True)]
            fewest = min(fewest, digits_of([values.log2_size(y) for y in b], errors))
    return fewest


@dataclass(frozen=True)
class _Shaken(Guarded):
    """Moves each uncertain datum to the edge of its ball, in a direction that varies from one to the next."""

    def convert(self, value: Any) -> Any:
        if isinstance(value, values.BALL) and type(value) is not acb and not value.is_exact():
            mantissa, exponent = value.rad().man_exp()
            sign = 1 if hash((int(mantissa), int(exponent), int(value.mid().man_exp()[0]))) % 7 < 3 else -1
            value = value.mid() + sign * value.rad()
        return super().convert(value)


def estimated_digits(recipe: Recipe, form: Form, facts: Facts) -> float:
    """For a rounded arithmetic: do the same fit with more digits, and compare."""
    bits = form.backend.bits
    assert bits is not None
    most = (bits - 1) / BITS_PER_DIGIT
    many = recipe.equations > MANY_EQUATIONS and form.backend.dtype is not object
    if facts.safe_digits is not None and many and not recipe.origin & Origin.BALL:
        return min(max(facts.safe_digits, 0.0), most)  # a second fit of so many samples would be slow
    working = 4 * bits + 1000 if facts.singular else bits + 80
    # Floats that are singular to within their rounding are meant as singular; exact data are what they are.
    noise = bits if recipe.origin & Origin.ROUNDED else working
    backend = (_Shaken if recipe.origin & Origin.BALL else Guarded)(digits_for(working), noise)
    try:
        with backend.context():
            reference = recipe.stabilised().build(backend).form
    except PrecisionError:
        return 0.0
    return min(agreeing_digits(form, reference), most)
