"""The recipe of a function that is made from others by arithmetic and differentiation."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..algebra import polynomials
from ..backends import Backend, Ball
from ..backends.linear import Array
from ..errors import InputError, excerpt
from ..forms.factored import Factored
from ..forms.form import Form
from ..forms.quotient import Quotient
from ..forms.structure import Structure
from ..formulas.expressions import Expr, Origin, written_alike
from .recipe import BuiltForm, Recipe
from .refinement import Refiner

_ON_TWO_FUNCTIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
#: An operation and two operands. An operand n ≥ 0 is the result of step n, and ``~n`` is term n.
#: The second operand of "power" and of "derivative" is a plain count.
Step = tuple[str, int, int]
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Combination(Recipe):
    """The result of the last step, or with none the first term, about the centre of the first term.

    A longer expression lists the same terms again, not the results in between. So a term that occurs twice is
    known to be one function, and the factors that it brings cancel without any test for zero.
    """

    terms: tuple[Refiner, ...]
    steps: tuple[Step, ...] = ()
    name: str = "t"

    def __post_init__(self) -> None:
        for operation, *_ in self.steps:
            if operation not in (*_ON_TWO_FUNCTIONS, "power", "derivative"):
                raise InputError(f"unknown operation {excerpt(str(operation))}")

    @property
    def _last(self) -> int:
        return len(self.steps) - 1  # which is ~0 if there are none

    def then(self, operation: str, count: int) -> Combination:
        """The "power" or the "derivative" of this function."""
        return replace(self, steps=(*self.steps, (operation, self._last, count)))

    def joined(self, operation: str, other: Combination, *, reflected: bool = False) -> Combination:
        """This function, an operator and the other one; or `reflected`, the other one first."""
        terms, places = list(self.terms), dict[int, int]()
        for at, term in enumerate(other.terms):
            place = next((place for place, own in enumerate(terms) if _are_copies(own, term)), len(terms))
            if place == len(terms):
                terms.append(term)
            places[~at] = ~place
        steps = {step: at for at, step in enumerate(self.steps)}
        for at, (own, first, second) in enumerate(other.steps):
            step = own, places[first], places[second] if own in _ON_TWO_FUNCTIONS else second
            places[at] = steps.setdefault(step, len(steps))
        first, second = (places[other._last], self._last) if reflected else (self._last, places[other._last])
        name = other.name if self.name == "t" else self.name
        return Combination(tuple(terms), (*steps, (operation, first, second)), name)

    @property
    def parents(self) -> tuple[Refiner, ...]:
        return self.terms

    @property
    def variable_name(self) -> str:
        return self.name

    @cached_property
    def origin(self) -> int:
        found = 0
        for term in self.terms:
            found |= term.recipe.origin
        return found

    @property
    def size(self) -> int:
        return sum(term.size for term in self.terms)

    @property
    def scale_bits(self) -> int:
        return sum(term.recipe.scale_bits for term in self.terms)

    def expected_loss(self) -> int:
        return 0

    @cached_property
    def structure(self) -> Structure:
        backend = Ball()
        with backend.context():
            _, terms, result = self._evaluated(backend)
        repeated = sum((len(factor) - 1) * (-power - 1) for factor, power in result.powers if power < 0)
        for refiner, term in zip(self.terms, terms, strict=True):
            denominator = term.powers[1][0]
            repeated += refiner.recipe.structure.repeated_poles * (result.exponent_of(denominator) < 0)
        return Structure(repeated_poles=repeated)

    def _evaluated(self, backend: Backend) -> tuple[Any, list[Factored], Factored]:
        forms: list[Any] = [term.form_for(backend).converted(backend) for term in self.terms]
        center = forms[0].center[0]
        terms = [_factored(form, center if at else None) for at, form in enumerate(forms)]
        return center, terms, self.result(terms, operator.pow, Factored.derivative)

    def result(
        self, terms: Sequence[T], power: Callable[[T, int], T], derivative: Callable[[T, int], T]
    ) -> T:
        """What the steps make of any objects that stand for the terms."""
        operations: dict[str, Any] = {**_ON_TWO_FUNCTIONS, "power": power, "derivative": derivative}
        found = {~at: term for at, term in enumerate(terms)}
        for at, (name, first, second) in enumerate(self.steps):
            found[at] = operations[name](found[first], found[second] if name in _ON_TWO_FUNCTIONS else second)
        return found[self._last]

    def numerator(self, backend: Backend) -> Array:
        """Up to a constant factor."""
        return self._evaluated(backend)[2].numerator()

    def build(self, backend: Backend) -> BuiltForm:
        center, _, result = self._evaluated(backend)
        return BuiltForm(Quotient.normalised(backend, center, result.numerator(), result.denominator()))


def _are_copies(first: Any, second: Any) -> bool:
    """Whether two refiners, or parts of them, are made alike of the same data, and so are one function."""
    if first is second or type(first) is not type(second):
        return first is second
    match first:
        case Refiner():  # two numbers within one ball need not be equal
            return not first.recipe.origin & Origin.BALL and _are_copies(first.recipe, second.recipe)
        case Expr():
            return written_alike(first, second)
        case Form():
            return first.__reduce__() == second.__reduce__()
        case np.ndarray():
            return np.array_equal(first, second)
        case tuple():
            return len(first) == len(second) and all(map(_are_copies, first, second))
    if is_dataclass(first):
        return all(_are_copies(getattr(first, x.name), getattr(second, x.name)) for x in fields(first))
    return bool(first == second)


def _factored(form: Any, center: Any) -> Factored:
    """About `center`, or if that is None about the form's own."""
    backend, pair = form.backend, form.polynomials()
    if center is not None:
        offset = center - form.center[0]
        pair = [polynomials.shift(backend, part, offset, len(part)) for part in pair]
    return Factored(backend, ((pair[0].copy(), 1), (pair[1].copy(), -1)))
