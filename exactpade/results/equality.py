"""Whether two results are the same function, and a hash that agrees with that."""

from __future__ import annotations

from typing import Any

from flint import fmpq

from ..algebra import polynomials
from ..backends import values
from ..engines.choice import DEFAULT_DIGITS
from ..engines.combination import Combination
from ..engines.engine import Engine
from ..engines.escalation import Computed
from ..engines.fixed import Fixed
from ..engines.proven import Proven
from ..engines.refinement import Refiner, try_exactly
from ..errors import InputError
from ..forms.form import Form, Infinite
from ..formulas.expressions import Origin

#: Functions are hashed by their values here. It is no binary fraction, so that a value is hardly ever a tie.
_HASH_POINT = fmpq(73_908_513, 100_000_007)
_HASH_BITS = 100


def are_equal(first: Engine, second: Engine, origin: int) -> bool:
    """Whether two engines stand for one function. `origin` has the flags of the data of both."""
    if origin & Origin.BALL:
        return _shown_numbers(first) == _shown_numbers(second)
    is_plain = isinstance(first, Fixed) and not first.backend.encloses and first.name == second.name
    if is_plain and _shown_numbers(first) == _shown_numbers(second):
        return True
    if not origin & Origin.PARAMETER and hash_of(first, origin) != hash_of(second, origin):
        return False
    are_exact = first.digits is None and second.digits is None
    return is_difference_zero(first.refiner, second.refiner, origin, are_exact=are_exact)


def is_difference_zero(first: Refiner, second: Refiner, origin: int, *, are_exact: bool = False) -> bool:
    """Exactly if that can be had, and otherwise to within the margin that a coefficient given as 0 has."""
    difference = Combination((first,)).joined("-", Combination((second,)))
    if (are_exact or origin & Origin.PARAMETER) and (exact := try_exactly(difference.build, True)):
        return polynomials.is_null(exact.form.backend, exact.form.numerator)
    if origin & (Origin.PARAMETER | Origin.BALL):
        return False
    return all(x.contains(0) for x in Refiner(difference).to(_HASH_BITS).built.form.coefficients()[0])


def _shown_numbers(engine: Engine) -> tuple[Any, ...]:
    form = engine.form
    if isinstance(engine, Proven):
        return type(form), *(tuple(engine.export(list(array))) for array in form.arrays().values())
    return type(form), getattr(form, "power", None), *map(form.encoded, form.arrays())


def hash_of(engine: Engine, origin: int) -> int:
    """That of the value at one point, rounded to a float, which is the same in every form and arithmetic."""
    if origin & Origin.BALL:
        return hash(engine.form.size)

    def value(form: Form) -> Computed:
        return Computed(form.values(form.backend.convert_all([_HASH_POINT])))

    try:
        (ball,) = Proven(engine.refiner, DEFAULT_DIGITS).prove(value, _HASH_BITS).results
    except InputError:  # a parameter has no value
        return 0
    if isinstance(ball, Infinite):
        return 0
    return hash(complex(*map(values.nearest_float, values.parts(values.without_noise(ball)))))
