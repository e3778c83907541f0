"""An f that can only be called, so that its series and its accuracy are estimates."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ...backends import Backend, Float64, values
from ...backends.base import InexpressibleError
from ...backends.linear import Array
from ...backends.precision import flint_precision
from ...errors import InputError
from ...formulas import expressions as ex
from ...formulas.expansion import NoSeriesError
from ...formulas.expressions import Expr, Origin
from ...formulas.numbers import Numbers, within_range
from .base import Source, no_series, no_value
from .sampling import Sampler


@dataclass(frozen=True, eq=False)
class Sampled(Source):
    sampler: Sampler
    #: The best balls so far, with their precision: sampling is slow, and a result is stored with these.
    best: dict[Any, tuple[int, list[Any]]] = field(default_factory=dict)

    @property
    def origin(self) -> int:
        return self.sampler.origin

    def __reduce__(self) -> tuple[Any, ...]:
        return Sampled, (self.sampler,)  # balls do not pickle

    def at(self, center: Expr) -> Sampled:
        sampler = self.sampler
        return self if center is sampler.center else Sampled(Sampler(sampler.function, center, sampler.poles))

    def pole_order(self, center: Expr) -> int:
        return self.at(center).sampler.pole_order()

    def without_pole(self, center: Expr, order: int) -> Source:
        poles = (*self.sampler.poles, *[center] * order)
        return Sampled(Sampler(self.sampler.function, center, poles)) if order else self.at(center)

    def balls(self, key: Any, bits: int, compute: Callable[[], list[Any]]) -> list[Any]:
        if key not in self.best or (self.sampler.precise and self.best[key][0] < bits):
            self.best[key] = bits, compute()
        return self.best[key][1]

    def series_balls(self, terms: int, bits: int) -> list[Any]:
        try:
            return self.balls(terms, bits, lambda: self.sampler.series(terms, bits))
        except NoSeriesError as reason:
            raise no_series(self.sampler.center, reason) from None

    def value_balls(self, nodes: Numbers, bits: int) -> list[Any]:
        def value(node: Expr) -> Any:
            try:
                return self.sampler.value(node, bits)
            except InputError as reason:
                raise no_value(node, reason) from None

        return self.balls(nodes, bits, lambda: [value(node) for node in nodes])

    def _bits(self, backend: Backend) -> int:
        if backend.bits is None:
            raise InexpressibleError(
                "f: exact arithmetic needs a formula or coefficients; this callable can only be sampled"
            )
        return backend.bits + 16

    def series(self, center: Expr, terms: int, backend: Backend) -> Array:
        balls = self.series_balls(terms, self._bits(backend))
        if self.sampler.precise and not backend.certified:
            balls = [values.without_noise(c) for c in balls]
        return within_range(backend, backend.convert_all(balls), "f: the coefficient c")

    def values(self, nodes: Numbers, backend: Backend) -> Array:
        return within_range(
            backend, backend.convert_all(self.value_balls(nodes, self._bits(backend))), "f at nodes"
        )

    def floats(self, points: Array) -> Array:
        if not self.sampler.poles:
            with contextlib.suppress(InputError):  # the careful way names the point
                return self.sampler.plain_values(points).elements(Float64())
        return super().floats(points)


def stored(balls: list[Any], argument: str, origin: int) -> Numbers:
    """Samples as numbers that no longer need their callable."""
    with flint_precision(64):
        return Numbers(argument, tuple(ex.ball(ball, origin | Origin.BALL) for ball in balls))
