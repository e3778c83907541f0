"""What every kind of f offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import ClassVar

from ...backends import Backend, Float64
from ...backends.linear import Array
from ...errors import InputError, excerpt
from ...formulas import expressions as ex
from ...formulas.expansion import NoSeriesError
from ...formulas.expressions import Expr
from ...formulas.numbers import Numbers


class Source(ABC):
    """Gives Taylor coefficients and values in any arithmetic, inside that arithmetic's context."""

    #: Whether `values` can be called.
    has_values: ClassVar[bool] = True

    @property
    @abstractmethod
    def origin(self) -> int: ...

    @abstractmethod
    def series(self, center: Expr, terms: int, backend: Backend) -> Array: ...

    def values(self, nodes: Numbers, backend: Backend) -> Array:
        raise InputError("values: they are required when f is given by its coefficients")

    def floats(self, points: Array) -> Array:
        """The values at a one-dimensional array of floats, each nearly to a float's accuracy."""
        return self.values(Numbers.of(points, "nodes"), Float64())

    def trees(self) -> Iterator[Expr]:
        """What the user wrote."""
        return iter(())

    @property
    def variable_name(self) -> str:
        """The user's name for the variable."""
        return next((ex.variable_name(tree) for tree in self.trees() if tree.varies), "t")

    @property
    def notes(self) -> tuple[str, ...]:
        """What the report should say about how f was read."""
        return ()

    @property
    def available_terms(self) -> int | None:
        """How many coefficients there are; None if as many as are wanted."""
        return None

    def with_terms(self, terms: int) -> Source:
        """The source to keep, once it is known that no more than so many coefficients will be read."""
        return self

    def at(self, center: Expr) -> Source:
        """The same function, ready for series about another centre."""
        return self

    def pole_order(self, center: Expr) -> int:
        """The order of the pole at the centre, or 0 if there is none."""
        return 0

    def without_pole(self, center: Expr, order: int) -> Source:
        """``(t − center)**order·f``, whose Taylor coefficients are the Laurent coefficients of f."""
        return self

    def growth(self, direction: int) -> int | None:
        """The whole g with ``f ~ c·t**g`` towards ``direction·∞``, or None if none is known."""
        return None

    def series_at_infinity(self, direction: int, growth: int, terms: int, backend: Backend) -> Array:
        """The first coefficients of ``f = t**growth·(c_0 + c_1/t + …)`` towards ``direction·∞``."""
        raise InputError(
            "f: a callable that can only be sampled has no proven behaviour at infinity; "
            "give a formula, or the coefficients or the value there"
        )


def no_series(center: Expr, reason: NoSeriesError) -> InputError:
    return InputError(f"f has no Taylor series at {center}: {reason}")


@contextmanager
def explaining(center: Expr) -> Iterator[None]:
    try:
        yield
    except NoSeriesError as reason:
        raise no_series(center, reason) from None
    except ZeroDivisionError:
        raise InputError("f: a constant in the formula is not finite") from None


def no_value(node: Expr, reason: object) -> InputError:
    return InputError(f"nodes: f has no finite value at the node {excerpt(str(node))[1:-1]}: {reason}")
