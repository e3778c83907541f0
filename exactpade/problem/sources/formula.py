"""An f that is a formula, of which everything can be computed with proof."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from ...backends import Backend, Ball, Exact, values
from ...backends.linear import Array
from ...errors import InputError, PrecisionError, excerpt
from ...formulas import expressions as ex
from ...formulas.evaluation import RationalsThenBalls, enclose, evaluate
from ...formulas.expansion import NoSeriesError, pole_order, taylor
from ...formulas.expressions import Expr, Origin
from ...formulas.numbers import Numbers, within_range
from ...formulas.parity import parity_of
from .base import Source, explaining, no_value


@dataclass(frozen=True, eq=False)
class Formula(Source):
    tree: Expr
    traced: bool = field(default=False, kw_only=True)  # from a callable; the note on that is what is stored

    @property
    def origin(self) -> int:
        return self.tree.origin

    @property
    def parity(self) -> int | None:
        """0 if the formula is plainly even, 1 if it is plainly odd."""
        return parity_of(self.tree)

    def trees(self) -> Iterator[Expr]:
        yield self.tree

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.traced:
            return ()
        text = excerpt(str(self.tree), 200)[1:-1]
        return (f"the callable f was traced to the formula {text}, which agreed with calls of f",)

    def pole_order(self, center: Expr) -> int:
        def order(within: Backend) -> list[Any]:
            return [fmpq(pole_order(self.tree, center, within))]

        origin = self.origin | center.origin
        backend = Exact() if origin & Origin.PARAMETER else Ball(15)
        with backend.context(), explaining(center):
            return round(float(self._in(backend, order, Ball, origin)[0]))

    def without_pole(self, center: Expr, order: int) -> Source:
        distance = ex.sub(ex.variable(self.variable_name), center)
        return Formula(ex.mul(ex.power(distance, ex.number(order)), self.tree)) if order else self

    def _in(
        self, backend: Backend, compute: Callable[[Backend], Any], kind: type[Ball], origin: int
    ) -> Array:
        """Exactly, or through balls that are as accurate as the backend can hold."""
        if backend.bits is None:
            if isinstance(backend, Exact):
                return backend.array(compute(backend))
            return backend.convert_all(compute(Exact()))

        def in_balls(dps: int) -> list[Any]:
            balls = kind(dps)
            with balls.context():
                return list(compute(balls))

        found = enclose(
            in_balls, backend.bits, settle_zeros=not backend.certified, uncertain=bool(origin & Origin.BALL)
        )
        if not all(x.is_finite() for x in found if isinstance(x, values.BALL)):
            raise InputError("f: a constant in the formula is not finite")
        return backend.convert_all(found)

    def series(self, center: Expr, terms: int, backend: Backend) -> Array:
        origin = self.origin | center.origin
        with explaining(center):
            found = self._in(backend, lambda within: taylor(self.tree, center, terms, within), Ball, origin)
        return within_range(backend, found, "f: the coefficient c")

    def values(self, nodes: Numbers, backend: Backend) -> Array:
        def compute(within: Backend) -> list[Any]:
            return [self._value(node, within) for node in nodes]

        found = self._in(backend, compute, RationalsThenBalls, self.origin | nodes.origin)
        return within_range(backend, found, "f at nodes")

    def _value(self, node: Expr, backend: Backend) -> Any:
        try:
            value = evaluate(self.tree, backend, evaluate(node, backend))
            if not isinstance(value, values.BALL) or value.is_finite():
                return value
        except ZeroDivisionError:
            pass
        try:  # the singularity may be removable
            value = taylor(self.tree, node, 1, backend if backend.bits is None else Ball(backend.dps))[0]  # type: ignore[attr-defined]
        except NoSeriesError as reason:
            raise no_value(node, reason) from None
        except ZeroDivisionError:
            raise no_value(node, "a constant in the formula is not finite") from None
        if isinstance(value, values.BALL) and not value.is_finite():
            raise PrecisionError(
                f"f cannot be evaluated at the node {node}: its value is too large or undefined"
            )
        return value
