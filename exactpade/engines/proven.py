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
from ..backends.exact import ClosedForm
from ..backends.linear import Array
from ..backends.multiprecision import mpmath_infinity, to_mpmath
from ..backends.precision import BITS_PER_DIGIT, bits_for
from ..errors import AccuracyWarning, PrecisionError, warn
from ..forms.form import Form, Infinite
from ..formulas.expressions import Origin
from ..formulas.numbers import Numbers
from .engine import Engine, Operation, Pointwise, to_floats, warn_if_short
from .escalation import Computed, accuracy, as_far_as_the_data_go, escalate
from .points import elements_of
from .refinement import BallForm, DerivedRecipe, Refiner, try_exactly, zero_bound

_GUARD_DIGITS = 4
#: Proven beyond the bits that are handed out, so that those do not depend on what was computed before.
_STEADYING_BITS = 32
_BOUND_ATTEMPTS = 4
#: In bits. With too few to start, roots come as one cluster, which sends them the slow exact way.
_LOSS_PER_ROOT = 4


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
        return self.ball_form.built.form

    def derived(self, step: str) -> Engine:
        return Proven(Refiner(DerivedRecipe(self.refiner, step)), self.digits)

    def _prove(self, operation: Operation, wanted: int, extra_origin: int = 0, loss: int = 0) -> Computed:
        refiner = self.refiner
        exact: list[Computed] = []

        def go_exact(symbolically: bool) -> bool:
            if refiner.go_exact(symbolically) and refiner.exact:
                form = refiner.exact.form
                exact.extend(
                    filter(
                        None, [try_exactly(lambda b: _enclosable(operation(replace(form, backend=b))), True)]
                    )
                )
            return bool(exact)

        def attempt(bits: int) -> Computed:
            if exact:
                balls = [
                    x if isinstance(x, Infinite) else values.accurate_ball(x, bits) for x in exact[0].results
                ]
                return Computed(balls, exact[0].payload)
            form = refiner.to(bits).built.form
            with form.backend.context():
                return operation(form)

        bits = max(wanted + loss, refiner.best.bits if refiner.best else 0)
        if extra_origin & Origin.BALL:
            return as_far_as_the_data_go(attempt, wanted, bits)[0]
        return escalate(attempt, go_exact, refiner.recipe, wanted, bits)[0]

    def _settled(self, results: Sequence[Any], digits: int, extra_origin: int = 0) -> list[Any]:
        """Warn of what falls short of `digits`, and drop the noise from balls."""
        if (self.refiner.recipe.origin | extra_origin) & Origin.BALL:
            warn_if_short(results, math.ceil(digits * BITS_PER_DIGIT), "the data")
        elif (bound := zero_bound(results)) is not None:
            warn(
                f"a result given as 0 is only proven to be below {bound.str(3, radius=False)} in modulus",
                AccuracyWarning,
            )
        return [x if isinstance(x, Infinite) else values.without_noise(x) for x in results]

    def export(self, results: Sequence[Any]) -> list[Any]:
        bits = bits_for(self.digits + _GUARD_DIGITS)
        return [
            mpmath_infinity(x.direction) if isinstance(x, Infinite) else to_mpmath(x, bits) for x in results
        ]

    def run(self, operation: Operation, roots: int = 0) -> tuple[Any, Any]:
        computed = self._prove(operation, self._wanted, loss=_LOSS_PER_ROOT * roots)
        return tuple(self.export(self._settled(computed.results, self.digits))), computed.payload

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
                    if ball.rel_accuracy_bits() >= 8 or bound < arb(10) ** -self.digits:
                        break
                    if bound.is_finite() and 2 * bound > before:  # the data are the limit
                        break
            except PrecisionError:
                continue
        return to_mpmath(bound, 53) if bound.is_finite() else mpmath_infinity(1)

    def field(self, name: str) -> Any:
        if name not in self.form.COEFFICIENTS:
            return super().field(name)
        return tuple(self.export([values.without_noise(x) for x in getattr(self.form, name)]))

    def at_points(self, operation: Pointwise, points: Numbers) -> Array:
        floats = isinstance(points.items, np.ndarray)
        wanted = 53 + _STEADYING_BITS if floats else self._wanted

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
                results[at] = self._prove(on(points.take([at])), wanted, points.origin).results[0]
        results = self._settled(results, min(self.digits, 15) if floats else self.digits, points.origin)
        return to_floats(results, form.backend) if floats else np.fromiter(self.export(results), dtype=object)


def _enclosable(computed: Computed) -> Computed:
    if any(isinstance(x, ClosedForm) for x in computed.results):
        raise InexpressibleError("a closed form has no enclosure")
    return computed
