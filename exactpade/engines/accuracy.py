"""How many digits of a form's coefficients are right."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from flint import acb, arb

from ..backends import Backend, values
from ..backends.multiprecision import Guarded
from ..backends.precision import BITS_PER_DIGIT, digits_for, flint_precision
from ..errors import PrecisionError
from ..forms.form import Form
from ..formulas.expressions import Origin
from .recipe import BuiltForm, Facts, Recipe
from .refinement import try_exactly

#: A coefficient this many bits below its neighbours, and within its own error, counts as a zero.
_ZERO_DEPTH = 20
_LOST_IN_ERROR = 4  # bits
MANY_EQUATIONS = 1000
MOST_EXACT = 16  # equations or unknowns, up to which an exact solve is as quick as a rounded one
_REFERENCE_BITS = 80
_BITS_TO_CONFIRM_RANK = 1000
_MARGIN_PER_SCALE_BIT = 2
_CANCELLING_BITS = 32
_SAFE_DIGITS = 3  # if the first-order bound leaves this many, the true count need not be found at once
_QUICKLY_REPEATED = 600  # entries in the system of a fit in floats, up to which a second fit is not felt


def _usual_sizes(sizes: Sequence[float]) -> list[float]:
    """The size that each coefficient would have if it were not zero, judging by the others.

    That is the upper convex hull of their logarithms, Newton's polygon, which no change of units distorts.
    """
    hull: list[int] = []
    for at in (at for at, size in enumerate(sizes) if size > -math.inf):
        while len(hull) > 1:
            first, middle = hull[-2:]
            if (sizes[middle] - sizes[first]) * (at - first) > (sizes[at] - sizes[first]) * (middle - first):
                break
            hull.pop()
        hull.append(at)
    usual = [max(sizes[max(at - 2, 0) : at + 3]) for at in range(len(sizes))]  # for the two ends
    for left, right in pairwise(hull):
        for at in range(left + 1, right + (right != hull[-1])):
            usual[at] = sizes[left] + (sizes[right] - sizes[left]) * (at - left) / (right - left)
    return usual


def digits_of(sizes: Sequence[float], errors: Sequence[float]) -> float:
    """The fewest significant digits of any coefficient, from binary logarithms of sizes and errors.

    A zero has no significant digits, so its error is measured against its neighbours.
    """
    fewest, usual = math.inf, list[float]()
    for at, (size, error) in enumerate(zip(sizes, errors, strict=True)):
        if error == -math.inf:
            continue
        if size < error + _LOST_IN_ERROR:
            usual = usual or _usual_sizes(sizes)
            size = usual[at] if usual[at] > max(size, error) + _ZERO_DEPTH else size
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


def is_dear_to_repeat(backend: Backend, equations: int, unknowns: int) -> bool:
    """Whether a second fit with more digits would take far longer than the fit itself."""
    return backend.dtype is not object and equations * unknowns > _QUICKLY_REPEATED


def solved_exactly(recipe: Recipe) -> BuiltForm | None:
    """The exact solution, if the problem is small and its data are rational."""
    is_small = max(recipe.size, recipe.equations) <= MOST_EXACT and not recipe.origin & Origin.BALL
    return try_exactly(recipe.stabilised().build, False) if is_small else None


def deciding_bound(recipe: Recipe, form: Form, facts: Facts) -> float | None:
    """The first-order bound on the digits, if it is to decide on a warning; None if a second fit is.

    The bound comes with the solve, and is a digit or two too low. It knows nothing of the radii of the data,
    nor whether a system that is singular to working precision truly is.
    """
    bound, origin = facts.safe_digits, recipe.origin
    if bound is None or origin & Origin.BALL or (facts.singular and not origin & Origin.ROUNDED):
        return None
    is_enough = bound >= _SAFE_DIGITS or is_dear_to_repeat(form.backend, recipe.equations, recipe.size)
    return bound if is_enough else None


def estimated_digits(recipe: Recipe, form: Form, facts: Facts) -> float:
    """For a rounded arithmetic: do the same fit exactly or with more digits, and compare."""
    most = (_trusted_bits(form) - 1) / BITS_PER_DIGIT
    bound = deciding_bound(recipe, form, facts)
    is_dear = is_dear_to_repeat(form.backend, recipe.equations, recipe.size)
    if bound is not None and (is_dear or bound >= most):  # a second fit would be slow, or would tell nothing
        return min(bound, most)
    # Floats that are degenerate to within their rounding are meant so; exact data are what they are.
    is_rounded = bool(recipe.origin & Origin.ROUNDED)
    exact = None if is_rounded and facts.singular else solved_exactly(recipe)
    if exact and not (is_rounded and form.size < exact.form.size):
        return min(agreeing_digits(form, exact.form), most)
    try:
        return min(agreeing_digits(form, _with_more_digits(recipe, form, facts)), most)
    except PrecisionError:
        return 0.0


def _trusted_bits(form: Form) -> int:
    return getattr(form.backend, "trusted_bits", form.backend.bits or 0)


def _with_more_digits(recipe: Recipe, form: Form, facts: Facts) -> Form:
    held = form.backend.bits or 0
    working = 4 * held + _BITS_TO_CONFIRM_RANK if facts.singular else held + _REFERENCE_BITS
    if recipe.origin & Origin.ROUNDED:
        noise = _trusted_bits(form)
    else:  # a long constant can hide how far the data are from degenerate, and a large one can cancel
        noise = working + _MARGIN_PER_SCALE_BIT * recipe.scale_bits
        working = noise + recipe.scale_bits + _CANCELLING_BITS
    backend = (_Shaken if recipe.origin & Origin.BALL else Guarded)(digits_for(working), noise)
    with backend.context():
        return recipe.stabilised().build(backend).form
