"""The error from Taylor's formula on each small piece, which is Property 4 with all its points made one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb_poly, arb

from ...backends import Ball, values
from ...errors import InputError, LimitError, PrecisionError
from ...formulas import expressions as ex
from ...formulas.evaluation import evaluate
from ...formulas.expressions import Expr
from ...formulas.numbers import Numbers
from ...problem.sources import Formula
from ...results.internals import ball_of
from ...results.rational import RationalFunction
from .approximant import Approximant, UnboundedError, majorant
from .ranges import Smooth
from .search import refusal


class LocalError:
    """``|f − r|`` at one working precision. Make it and use it in the backend's context."""

    def __init__(
        self, r: RationalFunction, formula: Expr, suspects: Sequence[Expr], backend: Ball, rounding: bool
    ) -> None:
        self.formula, self.backend = formula, backend
        self.approximant = Approximant(r, backend, rounding=rounding)
        self.smooth = Smooth(formula, suspects, backend)

    def sample(self, t: Expr) -> tuple[Any, arb, arb]:
        """At one point: f, an enclosure of the error, and a bound on rounding."""
        point = ball_of(t, self.backend.bits)
        try:
            value = self._value(t, point)
            local = self.approximant.near(point, arb(0), 1)
        except (InputError, PrecisionError):
            raise refusal(point, "f has no finite value there") from None
        except UnboundedError as reason:
            raise refusal(point, reason) from None
        return value, abs(value - local.taylor[0]) + arb(0, local.remainder.abs_upper()), local.rounding

    def _value(self, t: Expr, point: Any) -> Any:
        try:
            return Formula(self.formula).values(Numbers("where", (t,)), self.backend)[0]
        except LimitError:  # a value too small for data is no trouble in a ball
            return evaluate(self.formula, self.backend, point)

    def at_point(self, point: arb) -> arb:
        _, error, rounding = self.sample(ex.number(values.midpoint(point)))
        return error + rounding

    def on_piece(self, middle: arb, radius: arb, terms: int) -> arb:
        self.approximant.near(middle, radius, 1)  # which is cheap, and fails on most wide pieces
        model = self.smooth.model(middle, radius, terms)
        if model is None:  # as at a kink or a branch point, where f may still be bounded
            taylor, remainder = acb_poly([evaluate(self.formula, self.backend, arb(middle, radius))]), arb(0)
        else:
            middle, radius = model.point, model.radius
            taylor, remainder = acb_poly(list(model.at_point)), abs(model.over[terms]) * radius**terms
        local = self.approximant.near(middle, radius, terms)
        return (
            majorant((taylor - local.taylor).coeffs(), radius) + remainder + local.remainder + local.rounding
        )
