"""The recipe of a function that is made from others by arithmetic and differentiation."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..algebra import polynomials
from ..backends import Backend, Ball
from ..errors import InputError, excerpt
from ..forms.factored import Factored
from ..forms.form import Form
from ..forms.quotient import Quotient
from ..forms.structure import Structure
from .recipe import BuiltForm, Recipe
from .refinement import Refiner

_ON_TWO_FUNCTIONS: dict[str, Callable[[Factored, Factored], Factored]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
#: An operation and two operands. An operand n ≥ 0 is the result of step n, and ``~n`` is term n.
#: The second operand of "power" and of "derivative" is a plain count.
Step = tuple[str, int, int]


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
        terms = {term: ~at for at, term in enumerate(dict.fromkeys(self.terms + other.terms))}
        steps = {step: at for at, step in enumerate(self.steps)}
        places = {~at: terms[term] for at, term in enumerate(other.terms)}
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
        forms = [term.form_for(backend).converted(backend) for term in self.terms]
        center = forms[0].arrays()["center"][0]
        terms = [_factored(form, center if at else None) for at, form in enumerate(forms)]
        found = {~at: term for at, term in enumerate(terms)}
        for at, (operation, first, second) in enumerate(self.steps):
            if operation in _ON_TWO_FUNCTIONS:
                found[at] = _ON_TWO_FUNCTIONS[operation](found[first], found[second])
            elif operation == "power":
                found[at] = found[first] ** second
            else:
                found[at] = found[first]
                for _ in range(second):
                    found[at] = found[at].derivative()
        return center, terms, found[self._last]

    def build(self, backend: Backend) -> BuiltForm:
        center, _, result = self._evaluated(backend)
        return BuiltForm(Quotient.normalised(backend, center, result.numerator(), result.denominator()))


def _factored(form: Form, center: Any) -> Factored:
    """About `center`, or if that is None about the form's own."""
    backend, pair = form.backend, form.polynomials()
    if center is not None:
        offset = center - form.arrays()["center"][0]
        pair = [polynomials.shift(backend, part, offset, len(part)) for part in pair]
    return Factored(backend, ((pair[0].copy(), 1), (pair[1].copy(), -1)))
