"""An f that is a formula, of which everything can be computed with proof."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from flint import arb

from ...backends import Backend, Ball, Exact, Float64, values
from ...backends.linear import Array
from ...errors import ExactPadeError, InputError, excerpt
from ...formulas import expressions as ex
from ...formulas import narrowing
from ...formulas.asymptotics import laurent, limits
from ...formulas.evaluation import BallArrays, RationalsThenBalls, constant, evaluate, exact_verdict
from ...formulas.expansion import NoSeriesError, pole_order, taylor
from ...formulas.expressions import Expr, Origin
from ...formulas.floats import in_floats
from ...formulas.narrowing import Accuracy
from ...formulas.numbers import Numbers, within_range
from ...formulas.parity import parity_of
from .base import Source, explaining, no_value

#: The leading coefficients decide the value and the order of f at the centre, so their zeros need proof.
#: A later one counts as zero once it is `_NEGLIGIBLE_BITS` below the rounding error of another.
_LEADING_TERMS = 8
_NEGLIGIBLE_BITS = 1500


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
        text = excerpt(str(ex.substitute(self.tree, ex.variable(self.variable_name))), 200)[1:-1]
        return (f"the callable f was traced to the formula {text}, which agreed with calls of f",)

    def pole_order(self, center: Expr) -> int:
        with explaining(center):
            if (self.origin | center.origin) & Origin.PARAMETER:
                return _exactly(lambda exact: pole_order(self.tree, center, exact))
            compute = _in_balls(Ball, lambda balls: [pole_order(self.tree, center, balls)])
            return narrowing.narrow(compute, [self.tree, center], 53, resolve_zeros=False)[0]

    def without_pole(self, center: Expr, order: int) -> Source:
        distance = ex.sub(ex.variable(self.variable_name), center)
        return Formula(ex.mul(ex.power(distance, ex.number(order)), self.tree)) if order else self

    def growth(self, direction: int) -> int | None:
        return laurent.growth(self.tree, direction)

    def series_at_infinity(self, direction: int, growth: int, terms: int, backend: Backend) -> Array:
        try:
            return self._at_infinity(direction, growth, terms, backend) if terms else backend.zeros(0)
        except (NoSeriesError, ZeroDivisionError) as reason:
            wanted = "finite limit" if (terms, growth) == (1, 0) else f"expansion with {terms} terms"
            raise InputError(
                f"f: no {wanted} at {'-inf' if direction < 0 else 'inf'} was found: {reason}"
            ) from None

    def _at_infinity(self, direction: int, growth: int, terms: int, backend: Backend) -> Array:
        scaled = ex.mul(self.tree, ex.power(ex.variable(self.variable_name), ex.number(-growth)))
        tree = laurent.in_reciprocal(scaled, direction)
        if backend.bits is None or laurent.needs_exact(tree, terms):
            try:
                exact = limits.series_at_infinity(self.tree, direction, growth, terms)
                return Numbers("f", tuple(map(ex.element, exact))).elements(backend)
            except laurent.BEYOND_EXACT:
                if backend.bits is None:
                    raise
        found = _accurately(functools.partial(laurent.series_from_the_right, tree), [tree], terms, backend)
        return backend.array(-c if direction < 0 and n % 2 else c for n, c in enumerate(found))

    def series(self, center: Expr, terms: int, backend: Backend) -> Array:
        expand = functools.partial(taylor, self.tree, center)
        with explaining(center):
            if backend.bits is None:
                return backend.convert_all(_exactly(functools.partial(expand, terms), backend))
            return _accurately(expand, [self.tree, center], terms, backend)

    def values(self, nodes: Numbers, backend: Backend) -> Array:
        if backend.bits is None:
            return backend.convert_all(
                _exactly(lambda exact: [self._value(x, exact) for x in nodes], backend)
            )
        accuracy = Accuracy.of(backend)
        balls = BallArrays(accuracy.first_digits)
        with balls.context():
            first = np.broadcast_to(evaluate(self.tree, balls, nodes.balls(balls)), len(nodes))
            ready = list(map(accuracy.if_ready, first))
        found = [self._hard_value(nodes[at], accuracy) if x is None else x for at, x in enumerate(ready)]
        return within_range(backend, backend.convert_all(found), "f at nodes")

    def floats(self, points: Array) -> Array:
        points = np.asarray(points, dtype=np.result_type(points, float))
        try:
            found = in_floats(self.tree, points)
        except ZeroDivisionError:
            return super().floats(points)
        doubtful = np.isnan(found)
        if doubtful.any():
            careful = self.values(Numbers.of(points[doubtful], "nodes"), Float64())
            found = found.astype(np.result_type(found, careful))
            found[doubtful] = careful
        return found

    def _hard_value(self, node: Expr, accuracy: Accuracy) -> Any:
        """At a node where terms cancel, or that is on a cut or at a singularity."""
        compute = _in_balls(RationalsThenBalls, lambda balls: [self._value(node, balls)])
        verdict = functools.cache(lambda: exact_verdict(functools.partial(self._value, node)))
        (value,) = accuracy.reach(compute, [self.tree, node], lambda *_: verdict(), f"f at the node {node}")
        if isinstance(value, values.BALL) and not value.is_finite():
            raise no_value(node, "it is undefined there, or too large")
        return value

    def _value(self, node: Expr, backend: Backend) -> Any:
        try:
            value = evaluate(self.tree, backend, evaluate(node, backend), exact_point=node)
            if not isinstance(value, values.BALL) or value.is_finite():
                return value
        except ZeroDivisionError:
            pass
        try:  # the singularity may be removable
            return taylor(self.tree, node, 1, Ball(backend.dps) if isinstance(backend, Ball) else backend)[0]
        except ZeroDivisionError:
            raise no_value(node, "a constant in the formula is not finite") from None
        except NoSeriesError as reason:
            try:
                limit = limits.limit_at(self.tree, node)
            except (ExactPadeError, ZeroDivisionError):
                raise no_value(node, reason) from None
        return constant(ex.element(limit), backend)


def _accurately(
    expand: Callable[[int, Backend], Array], trees: list[Expr], terms: int, backend: Backend
) -> Array:
    """The coefficients that ``expand(terms, balls)`` gives, with all the digits of an inexact backend."""

    @functools.cache
    def verdict(power: int) -> Any:
        return exact_verdict(lambda exact: expand(power + 1, exact)[power])

    def settle(power: int, balls: list[Any]) -> Any:
        if power < _LEADING_TERMS:
            return verdict(power)
        if not balls[power].is_finite():  # undefined if the first coefficient is
            return None if verdict(0) is None or verdict(0).is_finite() else verdict(0)
        largest = max(c.abs_lower() for c in balls if c.is_finite())
        noise = largest * arb((1, -_NEGLIGIBLE_BITS - (backend.bits or 0)))
        return arb(0) if balls[power].abs_upper() < noise else None

    compute = _in_balls(Ball, functools.partial(expand, terms))
    found = Accuracy.of(backend).reach(compute, trees, settle, "a coefficient of f")
    if not all(x.is_finite() for x in found):
        raise InputError("f: a constant in the formula is not finite, or a coefficient is too large")
    return within_range(backend, backend.convert_all(found), "f: the coefficient c")


def _exactly(compute: Callable[[Backend], Any], backend: Backend | None = None) -> Any:
    """In the backend if it is one of ours, which may refuse irrational numbers, and otherwise in `Exact`."""
    exact = backend if isinstance(backend, Exact) else Exact()
    with exact.context():
        return compute(exact)


def _in_balls(kind: type[Ball], compute: Callable[[Backend], Any]) -> Callable[[int], list[Any]]:
    def at_precision(dps: int) -> list[Any]:
        balls = kind(dps)
        with balls.context():
            return list(compute(balls))

    return at_precision
