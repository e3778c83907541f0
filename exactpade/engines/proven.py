"""The engine of `digits=`."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import arb

from ..backends import values
from ..backends.base import InexpressibleError
from ..backends.bounds import bound_text
from ..backends.double_balls import DoubleBalls
from ..backends.exact import ClosedForm
from ..backends.linear import Array
from ..backends.multiprecision import mpmath_infinity, to_mpmath, with_digits
from ..backends.precision import BITS_PER_DIGIT, bits_for, users_mpmath_bits
from ..errors import AccuracyWarning, PrecisionError, warn
from ..forms.form import Form, Infinite
from ..formulas.expressions import Origin
from ..formulas.numbers import Numbers
from .engine import Engine, Operation, Pointwise, to_floats, warn_if_short
from .escalation import Computed, accuracy, as_far_as_the_data_go, escalate
from .floats import are_many_floats, proven_values
from .points import elements_of
from .refinement import BallForm, DerivedRecipe, Refiner, presuming, try_exactly, zero_bound

_GUARD_DIGITS = 4
#: Proven beyond the bits that are handed out, so that those do not depend on what was computed before.
_STEADYING_BITS = 32
#: A bound is close enough with so many good bits, and is sought at so many precisions.
_BOUND_BITS, _BOUND_ATTEMPTS = 8, 4
#: In bits. With too few to start, roots come as one cluster, which sends them the slow exact way.
_LOSS_PER_ROOT = 4
#: With no more equations or unknowns, rationals find a common factor sooner than balls rule one out.
_SMALL_SYSTEM = 16


@dataclass(frozen=True, eq=False)
class Proven(Engine):
    """Proves `digits` digits of every result, and gives mpmath numbers."""

    refiner: Refiner
    digits: int

    @property
    def name(self) -> str:
        return f"digits={self.digits}"

    @property
    def _wanted(self) -> int:
        return bits_for(self.digits + _GUARD_DIGITS) + _STEADYING_BITS

    @property
    def ball_form(self) -> BallForm:
        return self.refiner.to(self._wanted)

    @property
    def form(self) -> Form:
        is_uncertain = self.refiner.recipe.origin & Origin.BALL
        return self.ball_form.built.form if is_uncertain else self.ball_form.with_zeros

    @property
    def doubts(self) -> tuple[str, ...]:
        self.refiner.to(self._wanted)
        return self.refiner.doubts

    def derived(self, step: str) -> Proven:
        return Proven(Refiner(DerivedRecipe(self.refiner, step)), self.digits)

    def lowest_terms(self) -> Engine:
        engine = self.derived("reduced")
        if max(self.refiner.recipe.size, self.refiner.recipe.equations) <= _SMALL_SYSTEM:
            engine.refiner.go_exact(symbolically=False)
        return engine

    def prove(self, operation: Operation, wanted: int, extra_origin: int = 0, loss: int = 0) -> Computed:
        """The operation's results, as balls with `wanted` good bits or tiny ones round zero."""
        refiner = self.refiner
        is_uncertain = (refiner.recipe.origin | extra_origin) & Origin.BALL
        exact: Computed | None = None

        def go_exact(symbolically: bool) -> bool:
            """Even if the operation cannot be done exactly, balls may do better from the exact form."""
            nonlocal exact
            was_exact = refiner.exact is not None
            if not refiner.go_exact(symbolically) or refiner.exact is None:
                return False
            form = refiner.exact.form
            exact = try_exactly(lambda backend: _enclosable(operation(replace(form, backend=backend))), True)
            return exact is not None or not was_exact

        def attempt(bits: int) -> Computed:
            if exact is not None:
                balls = [
                    x if isinstance(x, Infinite) else values.accurate_ball(x, bits) for x in exact.results
                ]
                return Computed(balls, exact.payload)
            form = refiner.to(bits).built.form
            if is_uncertain:
                with form.backend.context():
                    return operation(form)
            computed, doubt = presuming(operation, form, root_bits=bits - loss if loss else None)
            return replace(computed, doubt=doubt or computed.doubt)

        bits = max(wanted + loss, refiner.best.bits if refiner.best else 0)
        if is_uncertain:
            return as_far_as_the_data_go(attempt, wanted, bits)[0]
        return escalate(attempt, go_exact, refiner.recipe, wanted, bits)[0]

    def _proven_or_warned(
        self, operation: Operation, wanted: int, origin: int = 0, loss: int = 0
    ) -> Computed:
        computed = self.prove(operation, wanted, origin, loss)
        if computed.doubt:
            warn(computed.doubt, AccuracyWarning)
        return computed

    def _settled(self, results: Sequence[Any], digits: int, extra_origin: int = 0) -> list[Any]:
        """Warn of what falls short of `digits`, and drop the noise from balls."""
        if (self.refiner.recipe.origin | extra_origin) & Origin.BALL:
            warn_if_short(results, math.ceil(digits * BITS_PER_DIGIT), "the data")
        elif (bound := zero_bound(results)) is not None:
            warn(
                f"a result given as 0 is only proven to be below {bound_text(bound)} in modulus",
                AccuracyWarning,
            )
        return [x if isinstance(x, Infinite) else values.without_noise(x) for x in results]

    def export(self, results: Sequence[Any]) -> list[Any]:
        return self._with_bits(results, bits_for(self.digits + _GUARD_DIGITS))

    def _with_bits(self, results: Sequence[Any], bits: int) -> list[Any]:
        numbers = (
            mpmath_infinity(x.direction) if isinstance(x, Infinite) else to_mpmath(x, bits) for x in results
        )
        return [with_digits(x, self.digits) for x in numbers]

    def run(self, operation: Operation, roots: int = 0) -> tuple[Any, Any]:
        computed = self._proven_or_warned(operation, self._wanted, loss=_LOSS_PER_ROOT * roots)
        return self.collect(self.export(self._settled(computed.results, self.digits))), computed.payload

    def upper_bound(self, modulus: Callable[[Any], Any]) -> Any:
        """A bound on what `modulus` finds in the form: if possible close to it, or below ``10^-digits``.

        Unlike `run`, it does not try to tell the result from zero.
        """
        refiner, bits, bound = self.refiner, self._wanted, arb.pos_inf()
        for _ in range(_BOUND_ATTEMPTS):
            best = refiner.to(bits)
            form = (refiner.exact or best.built).form
            # At the nodes, the coefficients cancel by up to half of what the fit lost.
            bits = best.bits + max(best.bits, best.loss // 2)
            try:
                with form.backend.context():
                    found = modulus(form)
                    if isinstance(found, Infinite):
                        break
                    ball = values.to_ball(found)
                    before, bound = bound, ball.abs_upper() if ball.is_finite() else bound
                    if ball.rel_accuracy_bits() >= _BOUND_BITS or bound < arb(10) ** -self.digits:
                        break
                    if bound.is_finite() and 2 * bound > before:  # the data are the limit
                        break
            except PrecisionError:
                continue
        return to_mpmath(bound, 53) if bound.is_finite() else mpmath_infinity(1)

    def field(self, name: str) -> Any:
        if name not in self.form.COEFFICIENTS:
            return super().field(name)
        if self.refiner.has_unreported_zeros and not self.refiner.recipe.origin & Origin.BALL:
            self._settled(getattr(self.ball_form.built.form, name), self.digits)
        return self.collect(self.export([values.without_noise(x) for x in getattr(self.form, name)]))

    def values(self, points: Numbers) -> Array:
        if not are_many_floats(points):
            return super().values(points)
        return proven_values(self.refiner.to(DoubleBalls.bits).built.form, points, super().values)

    def at_points(self, operation: Pointwise, points: Numbers) -> Array:
        floats = isinstance(points.items, np.ndarray)
        bits = 53 if floats else bits_for(self.digits + _GUARD_DIGITS)
        if points.origin & Origin.MPMATH and not self.refiner.recipe.origin & Origin.BALL:
            bits = max(bits, users_mpmath_bits())  # mpmath's routines, such as diff, rely on that
        wanted = bits + _STEADYING_BITS

        def on(chosen: Numbers) -> Operation:
            return lambda form: Computed(list(operation(form, elements_of(chosen, form.backend))))

        form = self.refiner.to(wanted).built.form
        try:
            with form.backend.context():
                results = on(points)(form).results
        except PrecisionError:
            results = [None] * len(points)
        for at, x in enumerate(results):
            # One hard point, near a pole or a zero, must not raise the precision for all.
            if x is None or (not isinstance(x, Infinite) and accuracy(x) < wanted):
                results[at] = self._proven_or_warned(on(points.take([at])), wanted, points.origin).results[0]
        results = self._settled(results, min(self.digits, 15) if floats else self.digits, points.origin)
        return (
            to_floats(results, form.backend)
            if floats
            else np.fromiter(self._with_bits(results, bits), dtype=object)
        )


def _enclosable(computed: Computed) -> Computed:
    if any(isinstance(x, ClosedForm) for x in computed.results):
        raise InexpressibleError("a closed form has no enclosure")
    return computed
