"""Whether two results are the same function, and a hash that agrees with that."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import count
from typing import Any

from flint import fmpq

from ..algebra import polynomials
from ..backends import Backend, Ball, values
from ..backends.precision import digits_for
from ..engines.choice import DEFAULT_DIGITS
from ..engines.combination import Combination
from ..engines.engine import Engine
from ..engines.escalation import Computed, zero_margin
from ..engines.proven import Proven
from ..engines.recipe import GivenCoefficients
from ..engines.refinement import DerivedRecipe, Refiner, try_exactly
from ..errors import AccuracyWarning, InputError, warn
from ..forms.form import Form, Infinite
from ..formulas import evaluation
from ..formulas.expressions import Origin
from ..formulas.scalars import to_expr

#: Functions are hashed by their values here. It is no binary fraction, so that a value is hardly ever a tie.
_HASH_POINT = fmpq(73_908_513, 100_000_007)
_BITS = 100
#: A value this close, relatively, to a fraction of such terms hashes like it, as a constant function must.
_CLOSE, _LARGEST_TERM = 2.0**-90, 2**24
#: Symbolic arithmetic can take a minute on fits with more unknowns between them.
_MOST_SYMBOLIC_UNKNOWNS = 4


@dataclass(frozen=True, eq=False)
class Compared:
    """One side of a comparison. `origin` has the flags of its data."""

    engine: Engine
    origin: int

    @cached_property
    def hash(self) -> int:
        """That of the value at one point, rounded, which is the same in every form and arithmetic."""
        if self.origin & Origin.BALL:
            return hash(self.engine.form.size)

        def value(form: Form) -> Computed:
            return Computed(form.values(form.backend.convert_all([_HASH_POINT])))

        try:
            (ball,) = Proven(self.engine.refiner, DEFAULT_DIGITS).prove(value, _BITS).results
        except InputError:  # a parameter has no value
            return 0
        return 0 if isinstance(ball, Infinite) else hash(_plain_number(values.without_noise(ball)))

    @property
    def shown_numbers(self) -> tuple[Any, ...]:
        engine, form = self.engine, self.engine.form
        if isinstance(engine, Proven):
            return type(form), *(tuple(engine.export(list(array))) for array in form.arrays().values())
        return type(form), getattr(form, "power", None), *map(form.encoded, form.arrays())

    @property
    def expression(self) -> Combination:
        """The function in terms of the fits that it was made from."""
        refiner = _original(self.engine.refiner)
        if isinstance(recipe := refiner.recipe, Combination):
            return replace(recipe, terms=tuple(map(_original, recipe.terms)))
        return Combination((refiner,))


def _original(refiner: Refiner) -> Refiner:
    """The same function, before it was written in another way."""
    while isinstance(refiner.recipe, DerivedRecipe) and refiner.recipe.step in ("quotient", "reduced"):
        refiner = refiner.recipe.parent
    return refiner


def _plain_number(ball: Any) -> Any:
    nearest = complex(*map(values.nearest_float, values.parts(ball)))
    if nearest.imag or not 0 < abs(nearest.real) < _LARGEST_TERM:
        return nearest
    value = values.to_fraction(values.midpoint(ball.real))
    fraction = value.limit_denominator(_LARGEST_TERM)
    return fraction if abs(fraction / value - 1) < _CLOSE else nearest


def are_equal(first: Compared, second: Compared) -> bool:
    origin = first.origin | second.origin
    if first.engine is second.engine:
        return True
    if origin & Origin.BALL:
        return first.shown_numbers == second.shown_numbers
    return bool(origin & Origin.PARAMETER or first.hash == second.hash) and is_difference_zero(first, second)


def is_difference_zero(first: Compared, second: Compared) -> bool:
    """Balls can prove that it is not, and exact arithmetic that it is. If neither does, that is warned of."""
    origin, difference = first.origin | second.origin, first.expression.joined("-", second.expression)

    def is_null(backend: Backend) -> bool:
        return all(map(backend.is_zero, difference.numerator(backend)))

    if origin & (Origin.PARAMETER | Origin.BALL):
        return bool(origin & Origin.PARAMETER and try_exactly(is_null, True))
    found = _in_balls(difference, _BITS)
    if found is None:
        found = try_exactly(is_null, False)
    if found is None and try_exactly(partial(_is_identity, difference), True):
        found = True
    if found is None:
        found = _in_balls(difference, _BITS + zero_margin(difference))
    if found is None and sum(term.recipe.size for term in difference.terms) <= _MOST_SYMBOLIC_UNKNOWNS:
        found = try_exactly(is_null, True)
    if found is None:
        warn(
            "these are taken as equal, which is not proven: they agree to about 1,000 digits", AccuracyWarning
        )
    return found is not False


def _is_identity(difference: Combination, exact: Backend) -> bool:
    """Whether it is zero whatever its terms and their derivatives are, as ``(r + s) − (s + r)`` is."""
    import sympy

    names = (sympy.Symbol(f"x{n}") for n in count())

    def unknown(*_: Any) -> Any:
        return evaluation.constant(to_expr(next(names)), exact)

    def stand_in(term: Refiner) -> Any:
        form = term.to(_BITS).built.form
        is_number = isinstance(term.recipe, GivenCoefficients) and form.quotient().degree == (0, 0)
        return term.form_for(exact).coefficients()[0][0] if is_number else unknown()

    return exact.is_zero(difference.result([*map(stand_in, difference.terms)], exact.integer_power, unknown))


def _in_balls(difference: Combination, bits: int) -> bool | None:
    """Whether it is zero; None if balls cannot tell."""
    backend = Ball(digits_for(bits))
    with backend.context():
        numerator = difference.numerator(backend)
    if not all(c.contains(0) for c in numerator):
        return False
    return polynomials.is_null(backend, numerator) or None
