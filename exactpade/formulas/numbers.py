"""Sequences of users' numbers."""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from numbers import Rational
from typing import Any

import numpy as np
from flint import acb, arb

from ..backends import Backend, Ball
from ..backends.linear import Array
from ..errors import ExactPadeError, InputError, LimitError, excerpt
from ..limits import MAX_FILE_BYTES, MAX_NODES
from . import evaluation
from .expressions import Expr, Origin
from .narrowing import Accuracy
from .scalars import blaming, to_expr


@dataclass(frozen=True, eq=False)
class Numbers:
    """A sequence of users' numbers. Floats stay in their array, since there may be millions."""

    argument: str
    items: tuple[Expr, ...] | Array

    @classmethod
    def of(cls, given: Any, argument: str) -> Numbers:
        if isinstance(given, Numbers):
            return cls(argument, given.items)
        if type(given) is tuple and not given:
            return cls(argument, ())
        items = _listed(given, argument)
        if not isinstance(items, np.ndarray) and items and {*map(type, items)} <= _FLOAT_TYPES:
            items = np.array(items)
        if isinstance(items, np.ndarray) and items.dtype.char in "efdFD" and len(items):
            finite = np.isfinite(items)
            if not finite.all():
                at = int(np.argmin(finite))
                raise InputError(f"{argument}[{at}]: {items[at]} is not a finite number")
            is_real = items.dtype.kind == "f" or not items.imag.any()
            return cls(argument, items.real.astype(float) if is_real else items.astype(complex))
        trees: list[Expr] = []
        try:
            for item in items:
                trees.append(to_expr(item))
        except InputError as error:
            raise type(error)(f"{argument}[{len(trees)}]: {error}") from None
        return cls(argument, tuple(trees))

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, at: int) -> Expr:
        return to_expr(self.items[at])

    def __iter__(self) -> Iterator[Expr]:
        return iter(self.items) if isinstance(self.items, tuple) else map(to_expr, self.items)

    @functools.cached_property
    def origin(self) -> int:
        if isinstance(self.items, np.ndarray):
            return Origin.FLOAT
        found = 0
        for tree in self.items:
            found |= tree.origin
        return found

    def take(self, positions: Iterable[int]) -> Numbers:
        if isinstance(self.items, np.ndarray):
            return Numbers(self.argument, self.items[np.fromiter(positions, dtype=int)])
        return Numbers(self.argument, tuple(self.items[at] for at in positions))

    def balls(self, backend: Ball) -> Array:
        """Enclosures from one pass, which may be wide or not finite. Call it inside the backend's context."""
        if isinstance(self.items, np.ndarray):
            return backend.array(map(arb if self.items.dtype.kind == "f" else acb, self.items.tolist()))
        known: dict[Expr, Any] = {}
        return backend.array(evaluation.evaluate(tree, backend, None, known) for tree in self.items)

    def elements(self, backend: Backend) -> Array:
        """The numbers in an arithmetic, inside its context."""
        if isinstance(self.items, np.ndarray) and backend.dtype is not object:
            return self.items
        found: list[Any] = []
        try:
            for tree, ball in zip(self, self._ready_balls(backend), strict=False):
                found.append(evaluation.constant(tree, backend) if ball is None else backend.convert(ball))
        except (InputError, ZeroDivisionError):
            with blaming(f"{self.argument}[{len(found)}]"):
                raise
        return within_range(backend, backend.array(found), self.argument)

    def _ready_balls(self, backend: Backend) -> Iterable[Any]:
        """For each number that is not rational, a ball to convert if one pass gives it; else None."""
        if backend.bits is None or isinstance(self.items, np.ndarray):
            return itertools.repeat(None)
        accuracy, known = Accuracy.of(backend), dict[Expr, Any]()
        balls = evaluation.RationalsThenBalls(accuracy.first_digits)
        with balls.context(), contextlib.suppress(ExactPadeError, ZeroDivisionError):
            return [
                None
                if tree.op == "number"
                else accuracy.if_ready(evaluation.evaluate(tree, balls, None, known))
                for tree in self.items
            ]
        return itertools.repeat(None)  # the careful way will say which number is at fault


def within_range(backend: Backend, elements: Array, argument: str) -> Array:
    if backend.dtype is not object and not (finite := backend.finite(elements)).all():
        at = int(np.argmin(finite))
        raise LimitError(
            f"{argument}[{at}] is beyond the range of {backend.name}; use digits= or another backend"
        )
    return elements


_FLOAT_TYPES = {float, complex, np.float64, np.complex128}


def _listed(given: Any, argument: str) -> Any:
    if isinstance(given, np.poly1d):  # whose order is the reverse of ours
        raise InputError(f"{argument} must be a sequence of numbers, not a numpy.poly1d")
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        raise InputError(f"{argument}[{int(np.argmax(given.mask))}]: the entry is masked")
    if hasattr(given, "to_numpy") and hasattr(given, "index"):  # a pandas column
        given = given.to_numpy()
    if isinstance(given, np.ndarray):
        if given.ndim != 1:
            raise InputError(f"{argument} must be one-dimensional, not of shape {given.shape}")
        items: Any = np.asarray(given)
    else:
        try:
            if isinstance(given, str | bytes | Mapping | Set):
                raise TypeError
            iterator = iter(given)
        except TypeError:
            raise InputError(
                f"{argument} must be a sequence of numbers, not {excerpt(repr(given))}"
            ) from None
        items = list(
            itertools.islice(
                _within_size(iterator, argument) if iterator is given else iterator, MAX_NODES + 1
            )
        )
    if len(items) > MAX_NODES:
        raise LimitError(f"{argument} is longer than the limit of {MAX_NODES}")
    return items


def _within_size(generator: Iterator[Any], argument: str) -> Iterator[Any]:
    """Numbers that grow, such as factorials, would fill the memory long before there were too many."""
    bits = 0
    for item in generator:
        if isinstance(item, Rational):
            bits += int(item.numerator).bit_length() + int(item.denominator).bit_length()
        if bits > 8 * MAX_FILE_BYTES:
            raise LimitError(f"{argument} is beyond the limit of {MAX_FILE_BYTES >> 20} MiB; is it endless?")
        yield item
