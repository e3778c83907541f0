"""The recipe of a function whose nodes and degree were found by a search."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from ..backends import Backend
from ..engines.recipe import BuiltForm, Recipe
from ..forms.form import Form, Infinite
from ..forms.quotient import Quotient
from ..formulas import evaluation
from ..formulas.numbers import Numbers
from ..problem.problem import Problem


@dataclass(frozen=True, eq=False)
class ChosenForm(Recipe):
    """The numbers of `form` define the function exactly. The rest says what it approximates.

    The nodes of `problem` are the samples that were fitted, which may repeat. On an interval they are the
    nodes that were chosen, if the function interpolates.
    """

    form: Form
    problem: Problem
    #: The coefficients of ``c_0 + c_1/t + …`` that are kept.
    at_infinity: Numbers = field(default_factory=lambda: Numbers("at_infinity", ()))
    #: One standard deviation for each sample. A complex one holds those of the real and the imaginary part.
    sigma: Numbers | None = None

    @property
    def reduces(self) -> bool:
        return True

    def build(self, backend: Backend) -> BuiltForm:
        form = self.form.converted(backend)
        if isinstance(form, Quotient):  # its coefficients are in powers of the distance from the true centre
            form = replace(form, center=backend.array([evaluation.constant(self.problem.center, backend)]))
        return BuiltForm(form)

    def nodes(self) -> Numbers:
        return self.problem.nodes

    def values_at_nodes(self, form: Form) -> list[Any]:
        return list(self.problem.given_values(form.backend))

    def misses(self, form: Form) -> list[Any]:
        backend, problem = form.backend, self.problem
        found = form.values(problem.nodes.elements(backend)) if len(problem.nodes) else []
        found += list(form.quotient().series(problem.terms)) if problem.terms else []
        wanted = [*problem.given_values(backend), *problem.given_series(backend)]
        return [x if isinstance(x, Infinite) else x - y for x, y in zip(found, wanted, strict=True)]
