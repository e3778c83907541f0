"""Poles, zeros and partial fractions, with a warning where rounding has decided their number or order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

from ..backends.precision import bits_for
from ..engines.containers import plottable
from ..engines.engine import Engine
from ..engines.escalation import Computed
from ..engines.proven import Proven
from ..engines.recipe import Recipe
from ..engines.refinement import Refiner
from ..errors import AccuracyWarning, ExactPadeError, PrecisionError, warn
from ..forms.barycentric import Barycentric
from ..forms.fourier import RealPart
from ..forms.quotient import Quotient
from ..formulas.expressions import Origin
from ..progress import stage
from .display import brief_text
from .reduction import in_powers

_NAMES = {"numerator": "zeros", "denominator": "poles"}
#: A larger fit is not repeated only to spare a warning.
_MOST_EQUATIONS = 64
#: The roots that so few coefficients at the level of rounding stand for are as good as infinite.
_HARMLESS_OMISSION = 2


class Term(NamedTuple):
    """``coefficient / (t − pole)**power``."""

    pole: Any
    power: int
    coefficient: Any


class PartialFractions(NamedTuple):
    """A polynomial, ascending in ``t − center`` and empty if there is none, plus the sum of the terms."""

    polynomial: Any
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Roots:
    """Those of one result."""

    #: The function as it is stored, and in the lowest terms from which its roots are read.
    stored: Engine
    lowest: Engine
    recipe: Recipe

    def of(self, part: str) -> Any:
        """Those of the "numerator" or the "denominator", each repeated by its multiplicity."""
        form = self.lowest.form
        degree = len(getattr(form, part)) - 1 if isinstance(form, Quotient) else form.size
        with stage("finding roots"):
            found = self.lowest.run(lambda form: _listed(form, part), degree)[0]
        self._warn_of_rounding(part, found)
        return plottable(found)

    def partial_fractions(self) -> PartialFractions:
        found, powers = self.lowest.run(self._expansion, self.lowest.form.size)
        terms = tuple(Term(found[2 * at], power, found[2 * at + 1]) for at, power in enumerate(powers))
        self._warn_of_rounding("denominator", [term.pole for term in terms])
        return PartialFractions(self.stored.collect(found[2 * len(powers) :]), terms)

    def _expansion(self, form: Quotient) -> Computed:
        """A pole and a coefficient for each term, then the polynomial. The payload has the terms' powers."""
        parts, polynomial = form.principal_parts(), form.polynomial_part()
        powers = [power for _, coefficients in parts for power in range(1, len(coefficients) + 1)]
        pairs = [x for pole, coefficients in parts for c in coefficients for x in (pole, c)]
        repeats, doubt = len(powers) - len(parts), ""
        if repeats and form.backend.encloses:
            at_exact_points = sum(len(c) - 1 for pole, c in parts if pole.is_exact())
            if repeats != max(at_exact_points, self.lowest.refiner.recipe.structure.repeated_poles):
                doubt = "poles that cannot be told apart are given as one multiple pole"
        return Computed([*pairs, *polynomial], powers, clustered=repeats > 0, doubt=doubt)

    # A rounded arithmetic merges close roots and leaves out tiny coefficients, which is right only if the
    # stored numbers, or the data before rounding, bear it out.

    def _warn_of_rounding(self, part: str, roots: Sequence[Any]) -> None:
        if self.stored.form.backend.certified:
            return
        name, multiple = _NAMES[part], _multiple(roots)
        if self._may_lack(part, len(roots)) and not self._has_no_more(part, len(roots)):
            warn(
                f"the highest coefficients of the {part} are lost in rounding, so {name} far from the nodes "
                "may be wrong or missing; use digits= to find them",
                AccuracyWarning,
            )
        if multiple and not self._has_multiplicities(part, sorted(count for _, count in multiple)):
            warn(
                f"the {name} near {brief_text(multiple[0][0], 6)} are given as one multiple root, since "
                "rounding alone could have split it; use digits= to tell them apart",
                AccuracyWarning,
            )

    def _may_lack(self, part: str, count: int) -> bool:
        """Whether a barycentric form has room for more roots than were found."""
        form = self.stored.form
        if not isinstance(form, Barycentric) or form.degenerate:
            return False
        room = form.highest_degrees[part == "denominator"] - count - _HARMLESS_OMISSION
        return room > 0 and (part == "numerator" or room > self.recipe.structure.lost_degree)

    def _has_no_more(self, part: str, count: int) -> bool:
        return any(len(getattr(engine.form, part)) - 1 <= count for engine in self._references())

    def _has_multiplicities(self, part: str, counts: list[int]) -> bool:
        if part == "denominator" and sum(counts) - len(counts) == self.recipe.structure.repeated_poles:
            return True
        for engine in self._references():
            with suppress(PrecisionError):
                balls = engine.prove(lambda form: _listed(form, part), bits_for(engine.digits)).results
                if counts == sorted(count for _, count in _multiple(engine.export(balls))):
                    return True
        return False

    def _references(self) -> Iterator[Proven]:
        """In lowest terms, the function of the stored numbers and then the fit without rounding."""
        refiners = [self.stored.refiner]
        if self.recipe.equations <= _MOST_EQUATIONS and not self.recipe.origin & Origin.BALL:
            refiners.append(Refiner(self.recipe))
        for refiner in refiners:
            engine: Any = Proven(refiner, self.stored.digits or 1)
            with suppress(ExactPadeError):  # only rounding may have made the fit possible
                if not isinstance(engine.form, RealPart):
                    engine = in_powers(engine).lowest_terms()
                if not engine.doubts:
                    yield engine


def _listed(form: Any, part: str) -> Computed:
    found = form.roots(part)
    repeated = [root for root, count in found for _ in range(count)]
    return Computed(repeated, clustered=len(repeated) > len(found))


def _multiple(roots: Sequence[Any]) -> list[tuple[Any, int]]:
    """Each root that is listed more than once, and how often."""
    counted = ((root, len(list(copies))) for root, copies in groupby(roots))
    return [(root, count) for root, count in counted if count > 1]
