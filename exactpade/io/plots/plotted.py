"""What a figure needs to know of a result, whatever its kind and its arithmetic."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...analysis.tabulation import Tabulator, of_computed, of_function, of_interpolant
from ...backends import Float64, Multiprecision
from ...backends.linear import Array
from ...engines.engine import Engine
from ...engines.fixed import Fixed
from ...engines.proven import Proven
from ...engines.recipe import StoredForm
from ...engines.refinement import Refiner
from ...errors import AccuracyWarning, InputError
from ...formulas.expressions import number
from ...formulas.numbers import Numbers, blaming
from ...problem.problem import Problem
from ...problem.sources import Coefficients, Sampled, Source, source_of
from ...results.chebyshev import ChebyshevFunction
from ...results.fourier import FourierFunction
from ...results.internals import (
    ball_of,
    engine_of,
    form_of,
    make_result,
    problem_of,
    recipe_of,
    refiner_of,
    refuse_symbols,
)
from ...results.piecewise.function import PiecewiseFunction
from ...results.rational import RationalFunction
from ...results.report import variable_name
from .scales import Scale, legible_scale

Interval = tuple[float, float]
Labels = tuple[str | None, str | None]

_MARGIN = 0.04  # of the span of the nodes, on each side
_MOST_NODES = 2_000
_ROOT_DIGITS = 10
_TURN = 2 * math.pi
_NEARLY = 0.95  # of the distance to the nearest pole
_LEAST_SPREAD = 0.15  # of a curve's height, that the middle half of its values must fill to be seen
_SHRINKING, _MOST_SHRINKS = 0.8, 40


def _complex(numbers: Any) -> Array:
    return np.array([complex(x) for x in numbers], dtype=complex)


def _rounded(numbers: Numbers) -> Array:
    return _complex(numbers.elements(Float64()))


@dataclass(frozen=True, eq=False)
class Piece:
    """A rational or Fourier function, which holds from `start` up to `stop`."""

    function: Any
    given_f: Source | None
    start: float = -math.inf
    stop: float = math.inf

    @property
    def periodic(self) -> bool:
        return isinstance(self.function, FourierFunction)

    @cached_property
    def problem(self) -> Problem | None:
        if self.periodic:
            return recipe_of(self.function).in_z.problem.parts[0]
        return problem_of(self.function)

    @cached_property
    def f(self) -> Source | None:
        source = self.given_f or (self.problem.source if self.problem else None)
        if isinstance(source, Sampled):
            return Sampled(source.sampler)  # or the result would keep every sample of the figure
        return source if source and not isinstance(source, Coefficients) else None

    @cached_property
    def _refiner(self) -> Refiner | None:
        """None in an arithmetic of fixed precision."""
        engine = engine_of(self.function)
        if isinstance(engine, Proven):
            return engine.refiner
        if engine.form.backend.bits is not None:
            return None
        return Refiner(StoredForm(engine.form)) if self.periodic else refiner_of(self.function)

    @property
    def tabulate(self) -> Tabulator:
        """A fixed precision shows its rounding errors, as it does to its user."""
        refiner = self._refiner
        return of_interpolant(refiner) if refiner else of_computed(form_of(self.function))

    @cached_property
    def _numerical(self) -> Any:
        """Closed forms of roots are slow, and wide balls do not isolate them."""
        engine: Engine = engine_of(self.function)
        if self._refiner:
            engine = Proven(self._refiner, _ROOT_DIGITS)
        elif engine.form.backend.encloses:
            midpoints = Multiprecision(engine.digits or _ROOT_DIGITS)
            engine = Fixed(engine.form.converted(midpoints), midpoints)
        return make_result(
            FourierFunction if self.periodic else RationalFunction, engine, self.function.report
        )

    def roots(self, name: str) -> Array:
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):  # of digits too fine to see
            found = _complex(getattr(self._numerical, name)())
        return found[np.isfinite(found) & (self.start <= found.real) & (found.real < self.stop)]

    @cached_property
    def samples(self) -> tuple[Array, Array]:
        """The nodes and the values there, thinned if there are more than can be seen."""
        problem = self.problem
        if problem is None:
            return _complex(()), _complex(())
        nodes, given = problem.nodes, problem.values
        kept = np.linspace(0, len(nodes) - 1, min(len(nodes), _MOST_NODES)).round().astype(int)
        where = _rounded(nodes.take(kept))
        if given is not None:
            return where, _complex(ball_of(value, 64) for value in given.take(kept))
        points = tuple((where if where.imag.any() else where.real).tolist())
        return where, _complex(of_function(self.f)(points, 64) if self.f else ())

    @property
    def centers(self) -> Array:
        """The centre, if a Taylor series was matched there."""
        problem = self.problem
        if problem is None or not problem.terms or isinstance(self.function, ChebyshevFunction):
            return _complex(())
        return _complex([ball_of(problem.center, 64)])


class Plotted:
    """A result as one piece or several, with the f that it is compared with."""

    def __init__(
        self, result: Any, f: Any = None, interval: Any = None, labels: Labels = (None, None)
    ) -> None:
        if not isinstance(result, RationalFunction | FourierFunction | PiecewiseFunction):
            raise InputError(f"result must be a fitted function or a study, not a {type(result).__name__}")
        source = None if f is None else source_of(f, number(0))
        if isinstance(source, Coefficients):
            raise InputError("f must be a formula or a callable: coefficients give no values to compare with")
        refuse_symbols(source.origin if source else 0, "a plot")
        self.result: Any = result
        functions = result.pieces if isinstance(result, PiecewiseFunction) else (result,)
        for function in functions:
            refuse_symbols(recipe_of(function).origin, "a plot")
        self.breaks: list[float] = (
            result._thresholds.tolist() if isinstance(result, PiecewiseFunction) else []
        )
        ends = [-math.inf, *self.breaks, math.inf]
        self.pieces = [Piece(function, source, *ends[at : at + 2]) for at, function in enumerate(functions)]
        self.periodic = self.pieces[0].periodic
        self.variable = "θ" if self.periodic else variable_name(functions[0].report)
        self._given_interval, self._labels = interval, labels
        self.node_name = "nodes"

    @cached_property
    def direction(self) -> complex:
        """The curves are drawn along the real axis, 1, or along the imaginary one if the nodes lie there."""
        imaginary = self.nodes.imag.any() and not self.nodes.real.any()
        return 1j if imaginary and self._given_interval is None else 1

    @property
    def xlabel(self) -> str:
        return str(self._labels[0] or (self.variable if self.direction == 1 else f"Im {self.variable}"))

    @property
    def ylabel(self) -> str:
        return str(self._labels[1] or f"r({self.variable})")

    @property
    def knows_f(self) -> bool:
        return any(piece.f for piece in self.pieces)

    @cached_property
    def poles(self) -> Array:
        return np.concatenate([piece.roots("poles") for piece in self.pieces])

    @cached_property
    def zeros(self) -> Array:
        return np.concatenate([piece.roots("zeros") for piece in self.pieces])

    @cached_property
    def nodes(self) -> Array:
        return np.concatenate([piece.samples[0] for piece in self.pieces])

    @cached_property
    def values(self) -> Array:
        return np.concatenate([piece.samples[1] for piece in self.pieces])

    @cached_property
    def centers(self) -> Array:
        return np.unique(np.concatenate([piece.centers for piece in self.pieces]))

    def poles_over(self, interval: Interval, most: int) -> Array:
        """The poles beside the interval, turned so that it is real, in every period, up to `most` periods."""
        (a, b), poles = interval, self.poles / self.direction
        if self.periodic:
            first = math.floor(a / _TURN)
            turns = first + np.arange(min(math.ceil(b / _TURN) - first + 1, most), dtype=float)
            poles = np.add.outer(_TURN * turns, poles).ravel()
        return poles[(a <= poles.real) & (poles.real <= b)]

    @cached_property
    def scale(self) -> Scale:
        """Of the horizontal axis, on which nodes that cluster at 0 are spread out."""
        along, (a, b) = (self.nodes / self.direction).real, self.interval
        return legible_scale([along[(a <= along) & (along <= b)]], self.interval)

    @cached_property
    def interval(self) -> Interval:
        """The user's, checked, or else one that shows what the result was fitted to."""
        if self._given_interval is not None:
            return _read_interval(self._given_interval)
        if self.periodic:
            low, high = self.nodes.real.min(initial=0), self.nodes.real.max(initial=0)
            return (0.0, _TURN) if low >= 0 and high > math.pi else (-math.pi, math.pi)
        if isinstance(self.result, ChebyshevFunction):
            return _read_interval(recipe_of(self.pieces[0].function).interval)
        marks = np.concatenate([self.nodes, self.centers, self.breaks]) / self.direction
        if len(np.unique(marks)) > 1 and not marks.imag.any():
            scale = legible_scale([marks])
            low, high = scale.position([marks.real.min(), marks.real.max()])
            a, b = scale.value([low - _MARGIN * (high - low), high + _MARGIN * (high - low)]).tolist()
            # On a logarithmic axis the margin must not reach across 0.
            return _checked(max(a, marks.real.min() / 2) if scale.width < math.inf and low > 0 else a, b)
        if len(np.unique(marks)) > 1:  # nodes off the line count by their extent in either direction
            radius = max(np.ptp(marks.real), np.ptp(marks.imag)) * (0.5 + _MARGIN)
        elif len(marks):  # a series alone says most within its nearest pole
            distances = abs(self.poles - marks[0])
            radius = self._visible_radius(
                marks[0].real, _NEARLY * min(distances[distances > 0], default=1 / _NEARLY)
            )
        else:
            marks = np.concatenate([self.poles, self.zeros, [complex(self.result.center)]])
            radius = max(np.ptp(marks.real), np.ptp(marks.imag)) or 1
        middle = marks.real.min() / 2 + marks.real.max() / 2
        return _checked(float(middle - radius), float(middle + radius))

    def _visible_radius(self, middle: float, radius: float) -> float:
        """At most `radius`: so small that a steep end does not flatten the rest of the curve."""
        for _ in range(_MOST_SHRINKS):
            points = middle + radius * np.linspace(-1, 1, 24)
            found = _complex(self.pieces[0].tabulate(tuple(points.tolist()), 64))
            quartiles = [np.percentile(part, [0, 25, 75, 100]) for part in (found.real, found.imag)]
            low, first, third, high = max(quartiles, key=np.ptp)
            if not third - first < _LEAST_SPREAD * (high - low):
                break
            radius *= _SHRINKING
        return radius


def _read_interval(given: Any) -> Interval:
    ends = Numbers.of(given, "interval")
    refuse_symbols(ends.origin, "a plot")
    found = _rounded(ends)
    if len(found) != 2 or found.imag.any():
        raise InputError("interval must be a pair (a, b) of real numbers")
    a, b = sorted(found.real.tolist())
    with blaming("interval"):
        return _checked(a, b)


def _checked(a: float, b: float) -> Interval:
    if not 1e-12 * max(abs(a), abs(b), 1e-270) < b - a < 1e300:
        raise InputError(f"floats cannot draw the range from {a:g} to {b:g}; give another interval")
    return a, b
