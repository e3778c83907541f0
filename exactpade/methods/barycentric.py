"""Padé-type barycentric interpolants (Brezinski and Redivo-Zaglia, section 4)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..algebra import polynomials
from ..backends import Backend
from ..backends.linear import Array, Solution, System
from ..errors import InputError, NotApplicableError, PrecisionError
from ..functions.barycentric import Barycentric
from ..functions.form import Infinite
from ..functions.recipe import Facts, Outcome
from ..functions.results import BarycentricFunction
from ..limits import MAX_DEGREE, MAX_NODES, MAX_TERMS, check_count
from ..problem.coincidence import first_occurrences
from ..problem.expressions import Expr
from ..problem.numbers import Numbers
from ..problem.problem import Data, Problem, state
from . import attainment
from .construction import Construction, fit
from .weights import Weights


def weight_rows(series: Array, offsets: Array, samples: Array) -> Array:
    """The paper's ``a_ji = (f_i − S_{j−1}(τ_i)) / τ_i^j``, a row for each coefficient of the series."""
    rows = np.empty((len(series), len(offsets)), dtype=np.result_type(series, offsets, samples))
    inverses = 1 / offsets
    for j, coefficient in enumerate(series):
        rows[j] = samples = (samples - coefficient) * inverses
    return rows


def _plain_form(backend: Backend, data: Data, weights: Array, **options: Any) -> Barycentric:
    """The approximant of what was left to approximate."""
    one = backend.convert_all([1])
    return Barycentric(
        backend, backend.array([data.center]), data.nodes, weights, data.values, one, one, **options
    )


def _finished(problem: Problem, data: Data, form: Barycentric) -> Barycentric:
    """The approximant of f itself."""
    if problem.reciprocal:
        weights = form.weights * form.samples
        form = replace(
            form,
            weights=attainment.with_leading_one(form.backend, weights[1:] / weights[0]),
            samples=1 / form.samples,
        )
    return replace(form, known_top=data.known_top, known_bottom=data.known_bottom)


def _missed_nodes(backend: Backend, form: Barycentric, data: Data) -> tuple[tuple[int, ...], bool]:
    """The positions missed, as a zero weight can make them, and whether balls left that open."""
    dropped = np.flatnonzero(
        backend.vanishes(form.weights, lambda: backend.zeros(len(form.weights)))
    ).tolist()
    if not all(backend.is_literal_zero(form.weights[at]) for at in dropped):
        return tuple(dropped), True
    found = form.values(data.nodes[dropped]) if dropped else []
    missed = [
        at
        for at, x in zip(dropped, found, strict=True)
        if isinstance(x, Infinite) or attainment.missed_values(backend, data, backend.array([x]), [at])[0]
    ]
    return tuple(missed), False


@dataclass(frozen=True, eq=False)
class BarycentricInterpolation(Construction):
    @property
    def size(self) -> int:
        return len(self.problem.nodes) - 1

    @property
    def equations(self) -> int:
        return max(self.size, self.problem.terms)

    def system(self, backend: Backend, data: Data) -> System:
        if not backend.certified and any(map(backend.is_literal_zero, data.offsets)):
            raise PrecisionError(f"a node cannot be told from the centre in {backend.name}; use digits=")
        series = polynomials.pad(backend, data.series, self.equations)

        def sizes() -> Array:
            with backend.coarse():
                return weight_rows(
                    -backend.magnitude(series),
                    backend.magnitude(data.offsets),
                    backend.magnitude(data.values),
                )

        return System(weight_rows(series, data.offsets, data.values), sizes)

    def build(self, backend: Backend) -> Outcome:
        problem = self.problem
        data = problem.data(backend)
        system = self.system(backend, data)
        solution = backend.solve(system, pinv=self.method == "pinv")
        weights = attainment.with_leading_one(backend, attainment.denoised(backend, system, solution))
        singular = solution.rank < self.size
        form = _plain_form(backend, data, weights, degenerate=singular and backend.is_accurate(solution))
        missed, undecided = _missed_nodes(backend, form, data)
        order, order_undecided = self._order(backend, form, data, system, solution)

        shift = problem.zeros_at_center
        notes = [
            *problem.notes,
            *attainment.describe_shape(self.equations, self.size, solution.rank, backend.certified),
        ]
        if problem.terms < self.size:
            notes.append(
                f"the coefficients from c_{problem.terms + shift} to c_{self.size - 1 + shift} are taken as 0"
            )
        shortfalls = [attainment.describe_missed(problem, missed, undecided)] if missed else []
        if order < problem.terms <= self.size:
            shortfalls.append(attainment.describe_order(order + shift, problem.terms + shift))
        if (
            singular
            and backend.bits is None
            and self.equations == self.size
            and not attainment.solves(backend, system, weights)
        ):
            notes.append(attainment.describe_forced_zero("w_0"))
        safe = (
            None
            if solution.errors is None or singular
            else attainment.safe_digits(backend, weights[1:], solution.errors)
        )
        facts = Facts(
            rank=solution.rank,
            order=order + shift,
            missed=missed,
            notes=tuple(notes),
            shortfalls=tuple(shortfalls),
            undecided=undecided or order_undecided,
            singular=singular,
            safe_digits=safe,
        )
        return Outcome(_finished(problem, data, form), facts)

    def _order(
        self, backend: Backend, form: Barycentric, data: Data, system: System, solution: Solution
    ) -> tuple[int, bool]:
        """The equations give the order only if the denominator does not vanish at the centre."""
        terms, weights = self.problem.terms, form.weights
        at_center = weights / data.offsets
        if backend.vanishes(backend.array([at_center.sum()]), lambda: backend.magnitude(at_center).sum())[0]:
            if backend.encloses:
                return 0, True
            if backend.is_accurate(solution):
                return attainment.order_reached(
                    backend, replace(form, degenerate=True).quotient(), data.series
                ), False
        if backend.certified and solution.rank == self.equations:
            return terms, False
        met = backend.vanishes(
            system.rows[:terms] @ weights,
            lambda: system.sizes[:terms] @ backend.magnitude(weights),
            loosely=True,
        )
        return terms if met.all() else int(np.argmin(met)), backend.encloses and bool(met[0])


@dataclass(frozen=True, eq=False)
class ChosenWeights(Construction):
    weights: Weights

    @property
    def origin(self) -> int:
        return self.problem.origin | (self.weights.own.origin if self.weights.own else 0)

    def trees(self) -> Iterator[Expr]:
        yield from self.problem.trees()
        yield from self.weights.own or ()

    def system(self, backend: Backend, data: Data) -> System:
        raise NotApplicableError("these weights were chosen, so no system is solved")

    def build(self, backend: Backend) -> Outcome:
        problem = self.problem
        data = problem.data(backend)
        weights = self.weights.compute(backend, problem.nodes, data.nodes)
        if not backend.finite(weights).all():
            raise PrecisionError(
                f"the weights are beyond the range or the precision of {backend.name}; use digits="
            )
        form = _plain_form(backend, data, weights, power=2 if self.weights.name == "shepard" else 1)
        missed, undecided = _missed_nodes(backend, form, data)
        shortfalls = (attainment.describe_missed(problem, missed, undecided),) if missed else ()
        facts = Facts(order=0, missed=missed, notes=problem.notes, shortfalls=shortfalls, undecided=undecided)
        return Outcome(_finished(problem, data, form), facts)


def barycentric(
    f: Any,
    nodes: Any,
    values: Any = None,
    *,
    order: int | None = None,
    weights: Any = None,
    center: Any = 0,
    poles: Any = (),
    zeros: Any = (),
    reciprocal: bool = False,
    method: str = "auto",
    backend: Backend | str | None = None,
    digits: int | None = None,
) -> BarycentricFunction:
    """The barycentric interpolant on k + 1 nodes whose weights make it match f's series at the centre.

    ``R(t) = Σ w_i f_i/(t − τ_i) / Σ w_i/(t − τ_i)`` interpolates whatever the weights are. With ``w_0 = 1``
    the others solve ``Σ_i w_i (f_i − S_{j−1}(τ_i))/τ_i^j = 0`` for j from 1 to k, which matches k
    coefficients. See Brezinski and Redivo-Zaglia, "Padé-type rational and barycentric interpolation".

    Parameters
    ----------
    order
        How many Taylor coefficients to use: by default k, or all of them if f is a list of coefficients. With
        fewer than k the missing ones are taken as 0; with more, they are matched by least squares.
    weights
        Instead of fitting them: "berrut", "shepard", "polynomial", "floater-hormann" (of degree 3, or D with
        "floater-hormann:D"), or one number for each node. No series is used, and f may be None.

    The other arguments are those of `rational`.

    Examples
    --------
    >>> barycentric("sqrt(1+t)", [3, 8, 15]).weights
    (1, -27/2, 20)
    """
    if order is not None:
        order = check_count(order, "order", 0, MAX_TERMS)
    if weights is not None and order:
        raise InputError("give weights or order, not both: chosen weights match no Taylor coefficient")
    if weights is None and order == 0:
        raise InputError(
            "order=0 leaves the weights free: choose them with weights=, or use rational(order=0)"
        )
    given = Numbers.of(nodes, "nodes")
    problem = state(
        f,
        given,
        values,
        center=center,
        poles=poles,
        zeros=zeros,
        reciprocal=reciprocal,
        uses_series=weights is None,
    )
    count = len(problem.nodes)
    if not count:
        raise InputError("nodes: at least one is needed" + (", other than the centre" if len(given) else ""))
    check_count(count, "the number of nodes", 1, MAX_DEGREE + 1 if weights is None else MAX_NODES)
    if weights is not None:
        kept = [at for at, first in enumerate(first_occurrences(given)) if at == first]
        chosen = Weights.of(weights, problem.nodes, kept, len(given))
        check_count(chosen.blend, "weights: their degree", 0, MAX_DEGREE)
        return fit(ChosenWeights(problem, method, chosen), BarycentricFunction, backend, digits)
    available = problem.available_terms
    terms = order - problem.zeros_at_center if order else count - 1 if available is None else available
    problem = problem.needing(
        max(terms, min(count - 1, 1)), "that order" if order else "a barycentric interpolant"
    )
    return fit(BarycentricInterpolation(problem, method), BarycentricFunction, backend, digits)
