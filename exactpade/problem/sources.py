"""The three things that `f` can be: coefficients, a formula, or a callable that can only be sampled."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ..backends import Backend, Ball, Exact, values
from ..backends.base import InexpressibleError
from ..backends.linear import Array
from ..backends.precision import flint_precision
from ..errors import InputError, PrecisionError, excerpt
from ..formulas import expressions as ex
from ..formulas.evaluation import RationalsThenBalls, enclose, evaluate
from ..formulas.expansion import NoSeriesError, taylor
from ..formulas.expressions import Expr, Origin
from ..formulas.from_sympy import UnknownFunctionError, formula_from_sympy, variable_of
from ..formulas.numbers import Numbers, blaming, is_sympy, within_range
from ..formulas.parity import parity_of
from ..formulas.parser import parse
from ..formulas.tracing import trace
from .sampling import Sampler


class Source(ABC):
    """Gives Taylor coefficients and values in any arithmetic, inside that arithmetic's context."""

    @property
    @abstractmethod
    def origin(self) -> int: ...

    @abstractmethod
    def series(self, center: Expr, terms: int, backend: Backend) -> Array: ...

    def values(self, nodes: Numbers, backend: Backend) -> Array:
        raise InputError("values: they are required when f is given by its coefficients")

    def trees(self) -> Iterator[Expr]:
        """What the user wrote."""
        return iter(())


@dataclass(frozen=True, eq=False)
class Coefficients(Source):
    numbers: Numbers

    @property
    def origin(self) -> int:
        return self.numbers.origin

    def series(self, center: Expr, terms: int, backend: Backend) -> Array:
        return Numbers("f", self.numbers.items[:terms]).elements(backend)

    def trees(self) -> Iterator[Expr]:
        return iter(self.numbers)


def _no_series(center: Expr, reason: NoSeriesError) -> InputError:
    return InputError(f"f has no Taylor series at the centre {center}: {reason}")


def _no_value(node: Expr, reason: object) -> InputError:
    return InputError(f"nodes: f has no finite value at the node {excerpt(str(node))[1:-1]}: {reason}")


@dataclass(frozen=True, eq=False)
class Formula(Source):
    tree: Expr

    @property
    def origin(self) -> int:
        return self.tree.origin

    @property
    def parity(self) -> int | None:
        """0 if the formula is plainly even, 1 if it is plainly odd."""
        return parity_of(self.tree)

    def trees(self) -> Iterator[Expr]:
        yield self.tree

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
        try:
            found = self._in(backend, lambda within: taylor(self.tree, center, terms, within), Ball, origin)
        except NoSeriesError as reason:
            raise _no_series(center, reason) from None
        except ZeroDivisionError:
            raise InputError("f: a constant in the formula is not finite") from None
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
            raise _no_value(node, reason) from None
        except ZeroDivisionError:
            raise _no_value(node, "a constant in the formula is not finite") from None
        if isinstance(value, values.BALL) and not value.is_finite():
            raise PrecisionError(
                f"f cannot be evaluated at the node {node}: its value is too large or undefined"
            )
        return value


@dataclass(frozen=True, eq=False)
class Sampled(Source):
    sampler: Sampler
    #: The best balls so far, with their precision: sampling is slow, and a result is stored with these.
    best: dict[Any, tuple[int, list[Any]]] = field(default_factory=dict)

    @property
    def origin(self) -> int:
        return self.sampler.origin

    def balls(self, key: Any, bits: int, compute: Callable[[], list[Any]]) -> list[Any]:
        if key not in self.best or (self.sampler.precise and self.best[key][0] < bits):
            self.best[key] = bits, compute()
        return self.best[key][1]

    def series_balls(self, terms: int, bits: int) -> list[Any]:
        try:
            return self.balls(terms, bits, lambda: self.sampler.series(terms, bits))
        except NoSeriesError as reason:
            raise _no_series(self.sampler.center, reason) from None

    def value_balls(self, nodes: Numbers, bits: int) -> list[Any]:
        def value(node: Expr) -> Any:
            try:
                return self.sampler.value(node, bits)
            except InputError as reason:
                raise _no_value(node, reason) from None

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


def source_of(f: Any, center: Expr) -> Source:
    """Whatever the user passed as `f`."""
    if isinstance(f, Source):
        return f
    if isinstance(f, str):
        with blaming("f"):
            return Formula(parse(f))
    if is_sympy(f) and not hasattr(f, "__iter__"):
        with blaming("f"):
            return _from_sympy(f, center)
    if callable(f) and not isinstance(f, values.RATIONAL):
        tree = trace(f)
        return Sampled(Sampler(f, center)) if tree is None else Formula(tree)
    return Coefficients(Numbers.of(f, "f"))


def _from_sympy(f: Any, center: Expr) -> Source:
    import mpmath
    import sympy

    if isinstance(f, sympy.Lambda) and len(f.variables) == 1:
        symbol, expression = f.variables[0], f.expr
    else:
        expression = f.as_expr() if isinstance(f, sympy.Poly) else f
        symbol = variable_of(expression)
    try:
        return Formula(formula_from_sympy(expression, symbol))
    except UnknownFunctionError:
        if len(expression.free_symbols) > 1:
            raise

    def numerically(t: Any) -> Any:
        point = sympy.Float(t.real, precision=mpmath.mp.prec) + sympy.I * sympy.Float(
            t.imag, precision=mpmath.mp.prec
        )
        return expression.evalf(mpmath.mp.dps + 5, subs={symbol: point})

    return Sampled(Sampler(numerically, center))


def stored(balls: list[Any], argument: str, origin: int) -> Numbers:
    """Samples as numbers that no longer need their callable."""
    with flint_precision(64):
        return Numbers(argument, tuple(ex.ball(ball, origin | Origin.BALL) for ball in balls))
