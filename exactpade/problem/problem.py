"""The validated, immutable statement of what is to be approximated."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..algebra import polynomials, series
from ..backends import Backend, Ball, Exact, values
from ..backends.base import InexpressibleError
from ..backends.exact import Rationals
from ..backends.linear import Array
from ..errors import InputError, PrecisionError, excerpt
from ..formulas import evaluation
from ..formulas import expressions as ex
from ..formulas.coincidence import agree, first_occurrences, positions_of
from ..formulas.expressions import Expr, Origin
from ..formulas.numbers import Numbers, blaming, to_expr
from ..limits import MAX_DEGREE, MAX_TERMS, check_count
from .sources import Coefficients, Sampled, Source, source_of, stored


@dataclass(frozen=True)
class Data:
    """A problem's numbers in one arithmetic.

    `series` and `values` are those of the function that is left to approximate: f times `known_bottom`
    over `known_top`, and the reciprocal of that if it was asked for.
    """

    center: Any
    series: Array
    nodes: Array
    offsets: Array  # the nodes minus the centre
    values: Array
    known_top: Array
    known_bottom: Array


@dataclass(frozen=True, eq=False)
class Problem:
    """The nodes are distinct, and none is a known pole or zero, or the centre of a series."""

    source: Source | None
    center: Expr
    nodes: Numbers
    values: Numbers | None  # None if the source gives them
    poles: Numbers
    zeros: Numbers
    zeros_at_center: int = 0  # these are not in `zeros`
    reciprocal: bool = False
    terms: int = 0  # the Taylor coefficients to match, after the known factors are taken out
    notes: tuple[str, ...] = ()

    @cached_property
    def origin(self) -> int:
        found = self.center.origin
        for part in (self.source, self.nodes, self.values, self.poles, self.zeros):
            found |= 0 if part is None else part.origin
        return found

    @property
    def available_terms(self) -> int | None:
        """How many coefficients there are to match; None if as many as are wanted."""
        if isinstance(self.source, Coefficients):
            return max(len(self.source.numbers) - self.zeros_at_center, 0)
        return 0 if self.source is None else None

    def needing(self, terms: int, purpose: str) -> Problem:
        """The problem with `terms` coefficients to match, if there are so many."""
        check_count(terms, "the number of Taylor coefficients", 0, MAX_TERMS)
        available = self.available_terms
        if available is not None and available < terms:
            given = len(self.source.numbers) if isinstance(self.source, Coefficients) else 0
            needed = terms + self.zeros_at_center
            raise InputError(
                f"f: {purpose} needs {needed} Taylor coefficient{'s' * (needed != 1)}, "
                f"but {given} {'was' if given == 1 else 'were'} given"
            )
        return replace(self, terms=terms)

    def trees(self) -> Iterator[Expr]:
        """Everything that the user wrote."""
        written = () if self.source is None else self.source.trees()
        return itertools.chain([self.center], written, self.nodes, self.values or (), self.poles, self.zeros)

    def given_series(self, backend: Backend) -> Array:
        """The coefficients of f itself."""
        if not self.terms or self.source is None:
            return backend.zeros(0)
        return self.source.series(self.center, self.terms + self.zeros_at_center, backend)

    def given_values(self, backend: Backend) -> Array:
        """The values of f itself."""
        if self.values is not None or self.source is None or not len(self.nodes):
            return self.values.elements(backend) if self.values else backend.zeros(0)
        return self.source.values(self.nodes, backend)

    def data(self, backend: Backend) -> Data:
        """Call it inside the backend's context."""
        with blaming("center"):
            center = evaluation.constant(self.center, backend)
        coefficients, samples = self.given_series(backend), self.given_values(backend)
        nodes = self.nodes.elements(backend)
        offsets = nodes if backend.is_literal_zero(center) else nodes - center
        top = bottom = backend.convert_all([1])
        if len(self.poles) or len(self.zeros) or self.zeros_at_center:
            top, bottom = (
                _known_factor(backend, _apart_from(nodes, roots, backend) - center)
                for roots in (self.zeros, self.poles)
            )
            coefficients = self._without_zero_at_center(backend, coefficients)
            coefficients = series.divide(backend, series.multiply(backend, coefficients, bottom), top)
            top = np.concatenate([backend.zeros(self.zeros_at_center), top])
            samples = samples * backend.evaluate(bottom, offsets) / backend.evaluate(top, offsets)
        if self.reciprocal:
            coefficients, samples = self._reciprocals(backend, coefficients, samples)
        return Data(center, coefficients, nodes, offsets, samples, top, bottom)

    def _without_zero_at_center(self, backend: Backend, coefficients: Array) -> Array:
        head = coefficients[: self.zeros_at_center]
        vanishing = backend.vanishes(
            head, lambda: backend.magnitude(coefficients).max(initial=backend.convert(0))
        )
        if not vanishing.all():
            raise InputError(
                f"zeros: the centre is given as a zero of multiplicity {self.zeros_at_center}, "
                f"but the coefficient c_{int(np.argmin(vanishing))} of f is not zero"
            )
        return coefficients[self.zeros_at_center :]

    def _reciprocals(self, backend: Backend, coefficients: Array, samples: Array) -> tuple[Array, Array]:
        if len(coefficients) and backend.is_zero(coefficients[0]):
            raise InputError("reciprocal: f is zero at the centre; give that zero in zeros=")
        for at, sample in enumerate(samples):
            if backend.is_zero(sample):
                raise InputError(f"reciprocal: f is zero at the node {self.nodes[at]}")
        one = polynomials.pad(backend, backend.convert_all([1]), len(coefficients))
        return series.divide(backend, one, coefficients) if len(coefficients) else coefficients, 1 / samples

    def detached(self) -> Problem:
        """The problem with a sampled callable replaced by its samples, so that it can be stored."""
        source = self.source
        if not isinstance(source, Sampled):
            return self
        terms = self.terms + self.zeros_at_center if self.terms else 0
        coefficients = stored(source.series_balls(terms, 64) if terms else [], "f", source.origin)
        samples = self.values or stored(source.value_balls(self.nodes, 64), "values", source.origin)
        return replace(self, source=Coefficients(coefficients), values=samples)

    def __reduce__(self) -> tuple[Any, ...]:
        detached = self.detached()
        return Problem, tuple(getattr(detached, field.name) for field in fields(self))


def _apart_from(nodes: Array, roots: Numbers, backend: Backend) -> Array:
    """The roots as elements, unless rounding puts one of them on a node."""
    elements = roots.elements(backend)
    for at, root in enumerate(() if backend.certified else elements):
        if np.any(nodes == root):
            raise InputError(
                f"nodes: one cannot be told from the known {roots.argument[:-1]} {roots.argument}[{at}] = "
                f"{roots[at]} in {backend.name}; move that node or leave it out"
            )
    return elements


def _known_factor(backend: Backend, roots: Array) -> Array:
    factor = polynomials.from_roots(backend, roots)
    if backend.certified:
        return factor
    # Conjugate roots give a real factor, but for rounding.
    real = backend.real_part(factor)
    noise = backend.vanishes(
        factor - real, lambda: polynomials.from_roots(backend, -backend.magnitude(roots))
    )
    return real if noise.all() else factor


def state(
    f: Any,
    nodes: Any = (),
    samples: Any = None,
    *,
    center: Any = 0,
    poles: Any = (),
    zeros: Any = (),
    reciprocal: bool = False,
    uses_series: bool = True,
) -> Problem:
    """Check the user's arguments, and drop the samples that add no condition."""
    with blaming("center"):
        middle = to_expr(center)
    if not isinstance(reciprocal, bool | np.bool_):
        raise InputError(f"reciprocal must be True or False, not {excerpt(repr(reciprocal))}")
    source = None if f is None else source_of(f, middle)
    points = Numbers.of(nodes, "nodes")
    given = None if samples is None else Numbers.of(samples, "values")
    if given is not None and len(given) != len(points):
        raise InputError(f"nodes and values differ in length: {len(points)} nodes but {len(given)} values")
    if given is None and len(points) and (source is None or isinstance(source, Coefficients)):
        raise InputError("values: they are required unless f is a formula or a callable")
    if source is None and uses_series:
        raise InputError("f: it may be None only where no Taylor coefficient is matched, as with order=0")
    known_poles, known_zeros = Numbers.of(poles, "poles"), Numbers.of(zeros, "zeros")
    zeros_at_center: list[int] = []
    if len(known_poles) or len(known_zeros):
        _check_known_roots(points, known_poles, known_zeros, middle if uses_series else None)
        zeros_at_center = positions_of(middle, known_zeros) if uses_series else []
        known_zeros = known_zeros.take(at for at in range(len(known_zeros)) if at not in zeros_at_center)
    problem = Problem(
        source, middle, points, given, known_poles, known_zeros, len(zeros_at_center), bool(reciprocal)
    )
    return _without_idle_samples(problem, uses_series) if len(points) else problem


def _check_known_roots(nodes: Numbers, poles: Numbers, zeros: Numbers, center: Expr | None) -> None:
    for roots in (poles, zeros):
        check_count(len(roots), f"the number of {roots.argument}", 0, MAX_DEGREE)
        for at, root in enumerate(roots):
            for hit in positions_of(root, nodes):
                if roots is poles or center is None or hit not in positions_of(center, nodes):
                    raise InputError(
                        f"nodes[{hit}] lies on the known {roots.argument[:-1]} "
                        f"{roots.argument}[{at}] = {root}; move that node or leave it out"
                    )
    for at, pole in enumerate(poles):
        for hit in positions_of(pole, zeros):
            raise InputError(f"poles[{at}] and zeros[{hit}] are the same point, {pole}")
    for hit in [] if center is None else positions_of(center, poles):
        raise InputError(f"poles[{hit}] is the centre, where f must have a Taylor series")


def _without_idle_samples(problem: Problem, uses_series: bool) -> Problem:
    nodes, given = problem.nodes, problem.values
    repeats = {at: first for at, first in enumerate(first_occurrences(nodes)) if first != at}
    for at, first in repeats.items():
        if given is not None and evaluation.is_zero(ex.sub(given[at], given[first])) is False:
            raise InputError(
                f"nodes[{first}] and nodes[{at}] are the same node, {nodes[at]}, with two different values, "
                f"values[{first}] and values[{at}]"
            )
    central = [at for at in positions_of(problem.center, nodes) if at not in repeats] if uses_series else []
    notes = []
    if repeats:
        at, first = next(iter(repeats.items()))
        more = f", and {len(repeats) - 1} more samples are repeats" if len(repeats) > 1 else ""
        notes.append(f"nodes[{at}] repeats nodes[{first}]{more}: a repeated sample adds no condition")
    for at in central:
        if (
            given is not None
            and problem.available_terms != 0
            and not agree(given[at], _first_coefficient(problem, given[at]))
        ):
            raise InputError(
                f"nodes[{at}] is the centre, and has two different values: "
                f"values[{at}] and the coefficient c_0 of f"
            )
        notes.append(f"nodes[{at}] is the centre, where c_0 already gives the value: it adds no condition")
    if not notes:
        return problem
    kept = [at for at in range(len(nodes)) if at not in repeats and at not in central]
    return replace(problem, nodes=nodes.take(kept), values=given and given.take(kept), notes=tuple(notes))


def _first_coefficient(problem: Problem, rival: Expr) -> Expr:
    source = problem.source
    assert source is not None
    if isinstance(source, Coefficients):
        return source.numbers[0]
    backend = Exact() if (problem.origin | rival.origin) & Origin.PARAMETER else Rationals()
    try:
        with backend.context():
            value = source.series(problem.center, 1, backend)[0]
        return (
            ex.number(value, source.origin)
            if isinstance(value, values.RATIONAL)
            else Expr("symbolic", value=value, origin=problem.origin)
        )
    except (InexpressibleError, PrecisionError):
        balls = Ball(1000 if not source.origin & Origin.ESTIMATED else 50)
        with balls.context():
            return ex.ball(source.series(problem.center, 1, balls)[0], Origin.BALL | source.origin)
