"""The engine of `backend=`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..backends import Backend, Ball, Exact, values
from ..backends.base import InexpressibleError
from ..backends.double_balls import DoubleBalls
from ..backends.linear import Array
from ..backends.precision import digits_for, users_mpmath_bits
from ..errors import AccuracyWarning, PrecisionError, warn
from ..forms.form import Form, Infinite
from ..formulas.expressions import Origin
from ..formulas.numbers import Numbers
from . import grouped_powers, guarding
from .engine import Engine, Operation, Pointwise, to_floats, warn_if_short
from .escalation import Computed
from .floats import are_many_floats, mended, rounded_values
from .points import elements_of
from .proven import Proven
from .recipe import Recipe, StoredForm
from .refinement import DerivedRecipe, Refiner, presuming

_FLOAT_DIGITS = 16
#: Balls may lose so many bits of a float before that is worth a warning.
_TOLERATED_LOSS = 10
#: What an exact function is given beyond the digits of a point that is a ball.
_SPARE_DIGITS = 10


@dataclass(frozen=True, eq=False)
class Fixed(Engine):
    """Works in the one arithmetic that the user chose, in which it hands out every number.

    In a rounded one, the fit and its evaluation are plain. Anything derived from the stored numbers, such as
    poles or an integral, is computed with guard digits and then rounded. In balls, what the stored ones
    cannot decide, such as whether two poles are one, is decided with more digits.
    """

    #: In `backend`, or in the same kind of arithmetic with more digits.
    stored: Form
    backend: Backend
    #: In balls, the recipe of the form, for what needs more digits or exact arithmetic.
    recipe: Recipe | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Fixed, (self.stored, self.backend, self.recipe)

    @property
    def name(self) -> str:
        return self.backend.name

    @property
    def digits(self) -> int | None:  # type: ignore[override]
        return None if self.backend.bits is None else digits_for(self.backend.bits)

    @property
    def form(self) -> Form:
        return self.stored

    @cached_property
    def careful(self) -> Form:
        return self.stored if self.backend.certified else guarding.with_guard_digits(self.stored)

    @cached_property
    def refiner(self) -> Refiner:  # type: ignore[override]
        return Refiner(self.recipe or StoredForm(self.stored, Origin.BALL if self.backend.encloses else 0))

    @cached_property
    def _proven(self) -> Proven:
        return Proven(self.refiner, _FLOAT_DIGITS)

    @property
    def doubts(self) -> tuple[str, ...]:
        return self._proven.doubts if isinstance(self.recipe, DerivedRecipe) else ()

    @property
    def _can_refine(self) -> bool:
        return self.backend.encloses and not self.refiner.recipe.origin & Origin.BALL

    # Other forms of the function

    @classmethod
    def enclosing(cls, refiner: Refiner, backend: Backend, extra_bits: int = 0) -> Fixed:
        """The engine, in a backend of balls, of what a refiner gives."""
        bits = (backend.bits or 0) + extra_bits
        form = refiner.to(bits).built.form.converted(Ball(digits_for(bits)) if extra_bits else backend)
        engine = cls(form, backend, refiner.recipe)
        vars(engine)["refiner"] = refiner
        return engine

    def derived(self, step: str) -> Engine:
        form = self.stored
        if self.backend.encloses:
            extra = (form.backend.bits or 0) - (self.backend.bits or 0)
            extra += 2 * form.loss_in_powers() if step == "quotient" else 0
            return self.enclosing(Refiner(DerivedRecipe(self.refiner, step)), self.backend, extra)
        if step == "quotient" and not self.backend.certified:
            return Fixed(guarding.quotient_of(form), self.backend)
        with self.careful.backend.context():
            return Fixed(self.careful.derived(step), self.backend)

    def lowest_terms(self) -> Engine:
        if self.backend.certified:
            return self.derived("reduced")
        smaller = guarding.without_exact_factor(self.stored)
        return self if smaller is None else Fixed(smaller, self.backend)

    # Operations

    def _export(self, results: Sequence[Any], source: Backend) -> list[Any]:
        backend = self.backend
        same = source == backend
        with backend.context():
            return [
                backend.infinity(x.direction)
                if isinstance(x, Infinite)
                else backend.export(x if same else backend.convert(source.portable(x)))
                for x in results
            ]

    def collect(self, exported: Sequence[Any]) -> Any:
        found = self.backend.collect(exported)
        return super().collect(found) if type(found) is tuple else found

    def field(self, name: str) -> Any:
        array, source = getattr(self.stored, name), self.stored.backend
        return self.collect(self._export(array, source) if array.dtype == object else array)

    def run(self, operation: Operation, roots: int = 0) -> tuple[Any, Any]:
        try:
            computed = self._computed(operation)
        except InexpressibleError as error:
            return self._widened(error).run(operation)
        if computed.doubt:
            warn(computed.doubt, AccuracyWarning)
        return self.collect(self._export(computed.results, self.careful.backend)), computed.payload

    def _computed(self, operation: Operation) -> Computed:
        form = self.careful
        if not self._can_refine:
            with form.backend.context():
                return operation(form)
        with suppress(PrecisionError):
            computed, doubt = presuming(operation, form)
            if not (doubt or computed.doubt or computed.clustered):
                return computed
        computed = self._proven.prove(operation, self.backend.bits or 0)
        with form.backend.context():
            balls = [x if isinstance(x, Infinite) else form.backend.convert(x) for x in computed.results]
        return replace(computed, results=balls)

    def _widened(self, error: InexpressibleError) -> Fixed:
        """A user's exact field need not hold roots and logarithms."""
        if self.backend.bits is not None or isinstance(self.backend, Exact):
            raise error
        return Fixed(self.stored.converted(Exact()), Exact())

    # Operations at points

    def at_points(self, operation: Pointwise, points: Numbers) -> Array:
        try:
            return self._at_points(operation, points, self.careful)
        except InexpressibleError as error:
            return self._widened(error).at_points(operation, points)

    def _at_points(self, operation: Pointwise, points: Numbers, form: Form) -> Array:
        if self.backend.bits is None and points.origin & (Origin.ROUNDED | Origin.BALL):
            return self._approximately(operation, points)
        with form.backend.context():
            elements = elements_of(points, form.backend)
            try:
                results = operation(form, elements)
            except PrecisionError:
                if self.backend.bits is None:
                    raise
                results = [
                    self._at_hard_point(operation, points.take([at]), form) for at in range(len(points))
                ]
            if not isinstance(points.items, np.ndarray):
                exported = self._export(results, form.backend)
                return (
                    np.fromiter(exported, dtype=object)
                    if self.backend.dtype is object
                    else self.backend.array(exported)
                )
            if self.backend.certified:
                warn_if_short(results, min(self.backend.bits or 0, 53) - _TOLERATED_LOSS, "the balls")
            return to_floats(results, form.backend)

    def _at_hard_point(self, operation: Pointwise, point: Numbers, form: Form) -> Any:
        """An unbounded ball, if nothing better can be proven."""

        def at_point(form: Form) -> Computed:
            return Computed(list(operation(form, elements_of(point, form.backend))))

        try:
            computed = at_point(form) if point.origin & Origin.BALL else self._computed(at_point)
        except PrecisionError:
            return Infinite()
        return Infinite() if computed.doubt else computed.results[0]

    def _approximately(self, operation: Pointwise, points: Numbers) -> Array:
        """An exact function at inexact points gives numbers of their kind, and of their precision."""
        if isinstance(points.items, np.ndarray):
            return self._proven.at_points(operation, points)
        bits = max(map(_bits_of, points))
        if points.origin & Origin.MPMATH:  # a short number such as mpf(1) does not show its precision
            bits = max(bits, users_mpmath_bits())
        digits = max(digits_for(bits), _FLOAT_DIGITS - 1)
        if points.origin & Origin.BALL:
            balls = Ball(digits + _SPARE_DIGITS)
            return Fixed(self.stored.converted(balls), balls).at_points(operation, points)
        return Proven(self.refiner, digits).at_points(operation, points)

    def values(self, points: Numbers) -> Array:
        form = self.stored
        if form.backend.dtype is not object:
            with form.backend.context():
                elements = points.elements(form.backend)
                found = grouped_powers.tabulate(form, elements)
                if np.isfinite(found.sum()):
                    return found
            return mended(found, Numbers(points.argument, elements), super().values)  # nodes, poles, overflow

        def one_by_one(chosen: Numbers) -> Array:
            return self._at_points(lambda form, t: form.values(t), chosen, form)

        if not are_many_floats(points):
            return one_by_one(points)
        if form.backend.bits is None:
            return self._proven.values(points)
        # With fewer digits than two floats have, the arithmetic's own rounding is meant to show.
        is_finer = form.backend != self.backend or form.backend.bits >= DoubleBalls.bits
        return rounded_values(form, points, one_by_one) if is_finer else one_by_one(points)


def has_doubtful_degree(form: Form) -> bool:
    """Whether a last coefficient is a ball that may be zero."""
    last = [form.backend.portable(array[-1]) for array in form.coefficients()]
    return any(isinstance(x, values.BALL) and values.straddles_zero(x) for x in last)


def _bits_of(number: Any) -> int:
    """The length of the mantissa of a constant that is a ball or a binary number."""
    if number.op == "ball":
        return max(int(part.bits()) for part in values.parts(values.decode(number.value)))
    value = number.rational
    return 0 if value is None else max(int(part.p.bit_length()) for part in values.parts(value))
