"""Padé-type rational interpolants (Brezinski and Redivo-Zaglia, section 3.1), for any order of contact."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..algebra import polynomials
from ..aliases import FunctionLike, NumberLike, NumbersLike
from ..backends import Backend
from ..backends.linear import Array, Solution, System
from ..engines.recipe import BuiltForm
from ..errors import InputError
from ..forms.form import Form
from ..forms.quotient import Quotient
from ..limits import MAX_DEGREE, MAX_TERMS, check_count
from ..problem.problem import Data, state
from ..results.rational import RationalFunction
from .common.constrained import constrained_least_squares, order_of_pole_at_center
from .common.fitting import check_degree, fit
from .common.judgement import QuotientConditions, Solved, judge
from .pade import Pade, contact_rows, finished
from .routes import functionals, recurrence
from .routes.choice import RoutedRecipe, refuse_method


def node_rows(backend: Backend, series: Array, offsets: Array, samples: Array, p: int, q: int) -> Array:
    """The paper's equations ``Σ τ^j (S_{p−j}(τ) − f) b_j = 0``, a row for each node.

    If `series` has fewer than p + 1 terms, the numerator's higher coefficients are unknowns too, in further
    columns.
    """
    known = min(len(series), p + 1)
    powers = polynomials.power_table(backend, offsets, max(p, q))
    partial_sums = np.add.accumulate(powers[:, :known] * series[:known], axis=1)
    descending = partial_sums[:, ::-1][:, : q + 1]
    if known <= q:
        descending = np.hstack([descending, backend.zeros((len(offsets), q + 1 - known))])
    rows = (descending - samples[:, None]) * powers[:, : q + 1]
    return rows if known > p else np.hstack([rows, powers[:, known : p + 1]])


@dataclass(frozen=True, eq=False)
class RationalInterpolation(RoutedRecipe):
    """Type (p, q). The order of contact is the problem's number of terms."""

    p: int
    q: int

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method == "biorthogonal" and self.problem.terms <= self.p:
            raise refuse_method(
                self.method, f"the numerator comes from the series, which takes an order above {self.p}"
            )

    @property
    def size(self) -> int:
        return self.q + max(self.p + 1 - self.problem.terms, 0)

    @property
    def contacts(self) -> int:
        """The conditions at the centre that are left for the denominator to meet."""
        return max(self.problem.terms - self.p - 1, 0)

    @property
    def equations(self) -> int:
        return len(self.problem.nodes) + self.contacts

    def system(self, backend: Backend, data: Data) -> System:
        def rows(series: Array, offsets: Array, samples: Array) -> Array:
            at_nodes = node_rows(backend, series, offsets, samples, self.p, self.q)
            return (
                np.vstack([contact_rows(backend, series, self.p, self.q), at_nodes])
                if self.contacts
                else at_nodes
            )

        def sizes() -> Array:
            with backend.coarse():
                return rows(
                    backend.magnitude(data.series),
                    backend.magnitude(data.offsets),
                    -backend.magnitude(data.values),
                )

        return System(rows(data.series, data.offsets, data.values), sizes)

    def expected_loss(self) -> int:
        return 20 * self.size

    def by_recurrence(self, backend: Backend, data: Data) -> Array | None:
        return recurrence.denominator(backend, data, self.p, self.q) if self.problem.terms > self.p else None

    def by_biorthogonality(self, backend: Backend, data: Data) -> Solution:
        system = functionals.conditions(backend, data.series, data.offsets, data.values, self.p, self.q)
        return self.explicitly(backend, system, functionals.annihilated)

    def solved(self, backend: Backend, data: Data) -> Solved:
        system = self.system(backend, data)
        if self.contacts and self.equations > self.size:
            solution = constrained_least_squares(backend, system, self.contacts, self.method == "pinv")
        else:
            solution = self.solve(backend, data, system)
        solved = Solved.of(backend, system, solution)
        may_have_pole = solved.is_singular and not self.problem.terms
        if may_have_pole and (order := order_of_pole_at_center(backend, system, self.q)):
            rest = system.without_columns(order)
            return Solved.of(backend, rest, self.solve(backend, data, rest)).after_zeros(order, system)
        return solved

    def _quotient(self, data: Data, solved: Solved) -> tuple[Array, Array, float | None]:
        return self.quotient(solved, data.series, min(self.problem.terms, self.p + 1), self.q)

    def unreduced(self, backend: Backend, data: Data) -> tuple[Array, Array]:
        return self._quotient(data, self.solved(backend, data))[:2]

    def assembled(self, data: Data, solved: Solved) -> BuiltForm:
        top, bottom, safe = self._quotient(data, solved)
        conditions = QuotientConditions(self.problem, data, solves_for_series=self.contacts > 0)
        judged = judge(
            solved, Quotient.normalised(solved.backend, data.center, top, bottom), conditions, safe
        )
        return BuiltForm(finished(self.problem, data, judged.form.quotient()), judged.facts)

    def divisors(self, form: Form) -> list[Any]:
        backend = form.backend
        at_nodes = form.quotient().denominator, self.problem.data(backend).offsets
        return super().divisors(form) + list(backend.evaluate(*at_nodes))


def rational(
    f: FunctionLike | None,
    nodes: NumbersLike,
    values: NumbersLike | None = None,
    *,
    degree: int | tuple[int, int] | None = None,
    order: int | None = None,
    center: NumberLike = 0,
    poles: NumbersLike = (),
    zeros: NumbersLike = (),
    reciprocal: bool = False,
    method: str = "auto",
    backend: Backend | str | None = None,
    digits: int | None = None,
) -> RationalFunction:
    """The rational function that matches f's series at the centre and its values at the nodes.

    The numerator's coefficients are those of ``f·D``, and the denominator ``D = 1 + b_1 t + … + b_q t^q``
    solves ``Σ τ^j (S_{p−j}(τ) − f(τ)) b_j = 0`` at each node τ, where S_n is a partial sum of the series.
    With more nodes than q that is the least-squares solution; with fewer, or if the system is singular, it is
    the one of least norm. See Brezinski and Redivo-Zaglia, "Padé-type rational and barycentric
    interpolation".

    Parameters
    ----------
    f
        A formula, a SymPy expression, a callable, or ascending Taylor coefficients. None if `order` is 0.
    nodes, values
        Where to interpolate, and f there. The values are required unless f can be evaluated.
    degree
        ``k`` or ``(p, q)``, not counting known poles and zeros. By default there are as many unknowns as
        conditions, and p is q or q + 1.
    order
        How many Taylor coefficients to match, from 0 to p + q + 1. By default p + 1.
    center
        The point of the series.
    poles, zeros
        Known poles and zeros of f, repeated by multiplicity, which the result then has.
    reciprocal
        Approximate 1/f, and invert the result.
    method
        "auto", or one of the independent routes "pinv", "determinant" (Property 1) and "biorthogonal"
        (Property 2). The last two need a regular square system, and raise `NotApplicableError` otherwise.
    backend, digits
        An arithmetic, or a number of digits to prove. With neither, the result is as exact as the data.

    Examples
    --------
    >>> print(rational("sqrt(1+t)", [3, 8]))
    (1 + 25/24*t + 1/6*t**2)/(1 + 13/24*t + 1/48*t**2)
    """
    if order is not None:
        order = check_count(order, "order", 0, MAX_TERMS)
    wanted = None if degree is None else check_degree(degree)
    problem = state(
        f,
        nodes,
        values,
        center=center,
        poles=poles,
        zeros=zeros,
        reciprocal=reciprocal,
        uses_series=order != 0,
    )
    count = len(problem.nodes)
    if order:
        if order <= problem.zeros_at_center:
            raise InputError(
                f"order must exceed {problem.zeros_at_center}, the multiplicity of the zero at the centre"
            )
        order -= problem.zeros_at_center
    if wanted is None:
        total = 2 * count if order is None else count + order - 1
        if total < 0:
            raise InputError("nodes: with order=0 at least one is needed")
        check_count(
            (total + 1) // 2, f"the default degree for {count} nodes (give a lower degree)", 0, MAX_DEGREE
        )
        wanted = (total + 1) // 2, total // 2
    p, q = wanted[::-1] if problem.reciprocal else wanted
    if order is not None and order > p + q + 1:
        most = f"p + q + {1 + problem.zeros_at_center} = {p + q + 1 + problem.zeros_at_center}"
        raise InputError(f"order must be at most {most} for the degree {wanted}")
    problem = problem.needing(
        p + 1 if order is None else order, f"degree {wanted}" if order is None else "that order"
    )
    construction = Pade if problem.terms == p + q + 1 and not count else RationalInterpolation
    return fit(construction(problem, method, p, q), RationalFunction, backend, digits)
