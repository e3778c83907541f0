"""An engine runs an operation on a form and hands back what users get: once, or until it is proven."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..backends import Backend, Ball, Exact, Float64, values
from ..backends.base import InexpressibleError
from ..backends.exact import ClosedForm, Rationals
from ..backends.linear import Array
from ..backends.multiprecision import Guarded, mpmath_infinity, to_mpmath
from ..backends.precision import BITS_PER_DIGIT, bits_for, digits_for, flint_precision
from ..errors import AccuracyWarning, LimitError, NotApplicableError, PrecisionError, warn
from ..problem.expressions import Origin
from ..problem.numbers import Numbers
from .escalation import Trial, accuracy, as_far_as_the_data_go, escalate
from .form import Form, Infinite
from .points import elements_of
from .recipe import Outcome, Recipe, RouteError, StoredForm

#: From a form, its elements (or `Infinite`), with plain data about them, and whether balls left a doubt.
Operation = Callable[[Any], Trial]
#: From a form and points, one element for each.
Pointwise = Callable[[Any, Array], Sequence[Any]]

_GUARD_DIGITS = 4
#: Proven beyond the bits that are handed out, so that those do not depend on what was computed before.
_STEADYING_BITS = 32
_FLOAT_DIGITS = 16
_FLOATS = Float64()


class Engine(ABC):
    """Engines are immutable but for their caches, and picklable."""

    #: How many digits of a result are worth printing; None if it is exact.
    digits: int | None

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def form(self) -> Form:
        """The form as it stands."""

    @abstractmethod
    def run(self, operation: Operation) -> tuple[Any, Any]:
        """The operation's results as users get them, and its payload."""

    @abstractmethod
    def at_points(self, operation: Pointwise, points: Numbers) -> Array:
        """One result for each point: floats for floats, else what users get."""

    @abstractmethod
    def derived(self, step: str) -> Engine:
        """The engine of the form that the form's method `step` returns."""

    def values(self, points: Numbers) -> Array:
        return self.at_points(lambda form, t: form.values(t), points)

    def collect(self, exported: Sequence[Any]) -> Any:
        """Exported numbers as the immutable sequence that users get."""
        return tuple(exported)

    def field(self, name: str) -> Any:
        """One of the form's arrays, as users get it."""
        return self.run(lambda form: Trial(list(getattr(form, name))))[0]


def to_floats(results: Sequence[Any], backend: Backend) -> Array:
    return _FLOATS.array(
        [
            _FLOATS.infinity(x.direction) if isinstance(x, Infinite) else _FLOATS.convert(backend.portable(x))
            for x in results
        ]
    )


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

    def run(self, operation: Operation) -> tuple[Any, Any]:
        form = self.careful
        try:
            with form.backend.context():
                trial = operation(form)
        except InexpressibleError as error:
            return self._widened(error).run(operation)
        return self.backend.collect(self._export(trial.results, form.backend)), trial.payload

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
                _warn_if_short(results, min(self.backend.bits or 0, 53) - 10, "the balls")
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
        return Proven(self._proven.enclosures, digits).at_points(operation, points)

    @cached_property
    def _proven(self) -> Proven:
        return Proven(Enclosures(StoredForm(self.stored)), _FLOAT_DIGITS)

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


def _warn_if_short(results: Sequence[Any], wanted: int, culprit: str) -> None:
    balls = [x for x in results if isinstance(x, values.BALL)]
    worst = min((int(x.rel_accuracy_bits()) for x in balls if not x.contains(0)), default=wanted)
    if worst < wanted:
        digits = max(int(worst / BITS_PER_DIGIT), 0)
        warn(f"{culprit} support only {digits} digits of this result", AccuracyWarning)
    elif (bound := zero_bound(balls)) is not None and not bound < 2.0**-wanted:
        warn(
            f"{culprit} only bound this result: its modulus is below {bound.str(3, radius=False)}",
            AccuracyWarning,
        )


def zero_bound(results: Sequence[Any]) -> Any:
    """A bound on the modulus of every ball that may or may not be zero; None if there is none."""
    with flint_precision(32):
        bounds = [x.abs_upper() for x in results if isinstance(x, values.BALL) and values.straddles_zero(x)]
    return max(bounds, default=None)


def try_exactly(build: Callable[[Backend], Any], symbolically: bool) -> Any:
    """What `build` gives in exact arithmetic, or None if the data do not allow it."""
    backend = Exact() if symbolically else Rationals()
    try:
        with backend.context():
            return build(backend)
    except RouteError:
        raise  # it is proven, so no other arithmetic can do better
    except (NotApplicableError, LimitError, PrecisionError):
        return None


@dataclass(frozen=True)
class Enclosed:
    """An outcome in balls whose coefficients have `bits` good bits, those that may be zero set to zero."""

    outcome: Outcome
    bits: int
    loss: int
    zero_bound: Any  # encoded, or None


class Enclosures:
    """A recipe's form in balls, to any accuracy. It remembers the best so far and the exact one, if found."""

    def __init__(self, recipe: Recipe, best: Enclosed | None = None, exact: Outcome | None = None) -> None:
        self.recipe, self.best, self.exact = recipe, best, exact

    def go_exact(self, symbolically: bool) -> bool:
        if self.exact is None and (found := try_exactly(self.recipe.build, symbolically)):
            self.exact = replace(found, form=replace(found.form, backend=Exact()))
        return self.exact is not None

    def _attempt(self, bits: int) -> Trial:
        backend = Ball(digits_for(bits) + 1)
        if self.exact is not None:
            outcome = replace(self.exact, form=self.exact.form.converted(backend))
        else:
            # Uncertain data cannot make up for a route that widens their balls.
            build = self.recipe.build if self.recipe.origin & Origin.BALL else self.recipe.build_quickly
            with backend.context():
                outcome = build(backend)
        return Trial(
            [x for array in outcome.form.coefficients() for x in array], outcome, outcome.facts.undecided
        )

    def to(self, wanted: int) -> Enclosed:
        best = self.best
        if best is None or best.bits < wanted:
            loss = self.recipe.expected_loss() if best is None else best.loss
            trial, bits = escalate(self._attempt, self.go_exact, self.recipe, wanted, wanted + loss + 32)
            best = self.best = self._enclosed(trial, wanted, bits)
        return best

    def _enclosed(self, trial: Trial, wanted: int, working: int) -> Enclosed:
        form, bound = trial.payload.form, zero_bound(trial.results)
        accuracies = [min(accuracy(x), working) for x in trial.results if not x.contains(0)] or [working]
        reached = max(min(accuracies), wanted)
        if not self.recipe.origin & Origin.BALL:
            if bound is not None:
                reached = min(reached, wanted + 1000)
                form = form.with_coefficients(lambda x: 0 * x.mid() if x.contains(0) else x)
            # Digits beyond the radii would only slow every later step.
            form = form.converted(Ball(digits_for(min(reached + 64, working)) + 1))
        loss = 0 if self.exact else max(working - min(accuracies), 0)
        return Enclosed(
            replace(trial.payload, form=form), reached, loss, None if bound is None else values.encode(bound)
        )


@dataclass(frozen=True, eq=False)
class Derived(Recipe):
    """The form that a method of another recipe's form returns."""

    parent: Enclosures
    step: str

    @property
    def origin(self) -> int:
        return self.parent.recipe.origin

    @property
    def size(self) -> int:
        return self.parent.recipe.size

    @property
    def scale_bits(self) -> int:
        return self.parent.recipe.scale_bits

    def expected_loss(self) -> int:
        return 0

    def build(self, backend: Backend) -> Outcome:
        if backend.bits is None and not self.parent.go_exact(not isinstance(backend, Rationals)):
            raise InexpressibleError("the data are not exact")
        # A common factor shows only in exact arithmetic, so the step is taken there if that is at hand.
        exact = self.parent.exact
        form = exact.form if exact else self.parent.to(backend.bits or 0).outcome.form
        with form.backend.context():
            return Outcome(getattr(form, self.step)().converted(backend))


@dataclass(frozen=True, eq=False)
class Proven(Engine):
    """Proves `digits` digits of every result, and gives mpmath numbers."""

    enclosures: Enclosures
    digits: int

    @property
    def name(self) -> str:
        return f"digits={self.digits}"

    @property
    def _wanted(self) -> int:
        return bits_for(self.digits + _GUARD_DIGITS) + _STEADYING_BITS

    @property
    def enclosed(self) -> Enclosed:
        return self.enclosures.to(self._wanted)

    @property
    def form(self) -> Form:
        return self.enclosed.outcome.form

    def derived(self, step: str) -> Engine:
        return Proven(Enclosures(Derived(self.enclosures, step)), self.digits)

    def _prove(self, operation: Operation, wanted: int, extra_origin: int = 0) -> Trial:
        enclosures = self.enclosures
        exact: list[Trial] = []

        def go_exact(symbolically: bool) -> bool:
            if enclosures.go_exact(symbolically) and enclosures.exact:
                form = enclosures.exact.form
                exact.extend(
                    filter(
                        None, [try_exactly(lambda b: _enclosable(operation(replace(form, backend=b))), True)]
                    )
                )
            return bool(exact)

        def attempt(bits: int) -> Trial:
            if exact:
                balls = [
                    x if isinstance(x, Infinite) else values.accurate_ball(x, bits) for x in exact[0].results
                ]
                return Trial(balls, exact[0].payload)
            form = enclosures.to(bits).outcome.form
            with form.backend.context():
                return operation(form)

        bits = max(wanted, enclosures.best.bits if enclosures.best else 0)
        if extra_origin & Origin.BALL:
            return as_far_as_the_data_go(attempt, wanted, bits)[0]
        return escalate(attempt, go_exact, enclosures.recipe, wanted, bits)[0]

    def _settled(self, results: Sequence[Any], digits: int, extra_origin: int = 0) -> list[Any]:
        """Warn of what falls short of `digits`, and drop the noise from balls."""
        if (self.enclosures.recipe.origin | extra_origin) & Origin.BALL:
            _warn_if_short(results, math.ceil(digits * BITS_PER_DIGIT), "the data")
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

    def run(self, operation: Operation) -> tuple[Any, Any]:
        trial = self._prove(operation, self._wanted)
        return tuple(self.export(self._settled(trial.results, self.digits))), trial.payload

    def field(self, name: str) -> Any:
        if name not in self.form.COEFFICIENTS:
            return super().field(name)
        return tuple(self.export([values.without_noise(x) for x in getattr(self.form, name)]))

    def at_points(self, operation: Pointwise, points: Numbers) -> Array:
        floats = isinstance(points.items, np.ndarray)
        wanted = 53 + _STEADYING_BITS if floats else self._wanted

        def on(chosen: Numbers) -> Operation:
            return lambda form: Trial(list(operation(form, elements_of(chosen, form.backend))))

        form = self.enclosures.to(wanted).outcome.form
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


def _enclosable(trial: Trial) -> Trial:
    if any(isinstance(x, ClosedForm) for x in trial.results):
        raise InexpressibleError("a closed form has no enclosure")
    return trial
