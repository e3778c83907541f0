"""The engine of `backend=`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..backends import Backend, Ball, Exact, values
from ..backends.base import InexpressibleError
from ..backends.linear import Array
from ..backends.multiprecision import Guarded
from ..backends.precision import digits_for
from ..errors import PrecisionError
from ..forms.form import Form, Infinite
from ..formulas.expressions import Origin
from ..formulas.numbers import Numbers
from .engine import Engine, Operation, Pointwise, to_floats, warn_if_short
from .points import elements_of
from .proven import Proven
from .recipe import Recipe, StoredForm
from .refinement import Refiner, try_exactly

_FLOAT_DIGITS = 16


@dataclass(frozen=True, eq=False)
class Fixed(Engine):
    """Works in the one arithmetic that the user chose.

    In a rounded one, the fit and its evaluation are plain. Anything derived from the stored numbers, such as
    poles or an integral, is computed with guard digits and then rounded.
    """

    stored: Form
    backend: Backend
    #: In balls, the recipe of the form, for what only exact arithmetic can derive from it.
    recipe: Recipe | None = None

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
        bits = self.backend.bits
        if self.backend.certified or bits is None or self.stored.backend != self.backend:
            return self.stored
        return self.stored.converted(Guarded(2 * digits_for(bits) + 20, bits))

    def __reduce__(self) -> tuple[Any, ...]:
        return Fixed, (self.stored, self.backend, self.recipe)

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

    def run(self, operation: Operation, roots: int = 0) -> tuple[Any, Any]:
        form = self.careful
        try:
            with form.backend.context():
                computed = operation(form)
        except InexpressibleError as error:
            return self._widened(error).run(operation)
        return self.backend.collect(self._export(computed.results, form.backend)), computed.payload

    def _widened(self, error: InexpressibleError) -> Fixed:
        """A user's exact field need not hold roots and logarithms."""
        if self.backend.bits is not None or isinstance(self.backend, Exact):
            raise error
        return Fixed(self.stored.converted(Exact()), Exact())

    def collect(self, exported: Sequence[Any]) -> Any:
        return self.backend.collect(exported)

    def field(self, name: str) -> Any:
        array, source = getattr(self.stored, name), self.stored.backend
        return self.collect(self._export(array, source) if array.dtype == object else array)

    def derived(self, step: str) -> Engine:
        form, recipe = self.careful, self.recipe
        exact_first = step == "reduced" or getattr(form, "degenerate", False)

        def exactly() -> Form | None:
            found = recipe and try_exactly(lambda backend: getattr(recipe.build(backend).form, step)(), False)
            return found.converted(self.backend) if found else None

        if not (exact_first and (found := exactly())):
            with form.backend.context():
                found = getattr(form, step)()
            found = (has_doubtful_degree(found) and exactly()) or found
        return Fixed(found, self.backend)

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
                    _or_unbounded(operation, form, elements[at : at + 1]) for at in range(len(elements))
                ]
            if not isinstance(points.items, np.ndarray):
                exported = self._export(results, form.backend)
                return (
                    np.fromiter(exported, dtype=object)
                    if self.backend.dtype is object
                    else self.backend.array(exported)
                )
            if self.backend.certified:
                warn_if_short(results, min(self.backend.bits or 0, 53) - 10, "the balls")
            return to_floats(results, form.backend)

    def _approximately(self, operation: Pointwise, points: Numbers) -> Array:
        """An exact function at inexact points gives numbers of their kind."""
        if isinstance(points.items, np.ndarray):
            return self._proven.at_points(operation, points)
        written = max(
            max(x.bits() for x in values.parts(values.decode(tree.value)))
            if tree.op == "ball"
            else _mantissa_bits(tree.rational)
            for tree in points
        )
        digits = max(digits_for(written), 15)
        if points.origin & Origin.BALL:
            balls = Ball(digits + 10)
            return Fixed(self.stored.converted(balls), balls).at_points(operation, points)
        return Proven(self._proven.refiner, digits).at_points(operation, points)

    @cached_property
    def _proven(self) -> Proven:
        return Proven(Refiner(StoredForm(self.stored)), _FLOAT_DIGITS)

    def values(self, points: Numbers) -> Array:
        form = self.stored
        if form.backend.dtype is object:
            return self._at_points(lambda form, t: form.values(t), points, form)
        with form.backend.context():
            elements = points.elements(form.backend)
            found = form.tabulate(elements)
            if np.isfinite(found.sum()):
                return found
        # Nodes, poles and overflow.
        odd = np.flatnonzero(~np.isfinite(found))
        distinct, inverse = np.unique(elements[odd], return_inverse=True)
        mended = super().values(Numbers(points.argument, distinct))
        found = found.astype(np.result_type(found, mended), copy=False)
        found[odd] = mended[inverse]
        return found


def has_doubtful_degree(form: Form) -> bool:
    """Whether a last coefficient is a ball that may be zero."""
    last = [form.backend.portable(array[-1]) for array in form.coefficients()]
    return any(isinstance(x, values.BALL) and values.straddles_zero(x) for x in last)


def _mantissa_bits(value: Any) -> int:
    return 0 if value is None else max(int(part.p.bit_length()) for part in values.parts(value))


def _or_unbounded(operation: Pointwise, form: Form, point: Array) -> Any:
    try:
        return operation(form, point)[0]
    except PrecisionError:
        return Infinite()
