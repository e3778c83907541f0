"""Common factors of a result: when there can be none, and taking out poles and zeros that nearly cancel."""

from __future__ import annotations

from typing import Any

from flint import arb

from ..backends import Multiprecision
from ..backends.multiprecision import HARMLESS_LOSS
from ..engines import guarding
from ..engines.combination import Combination
from ..engines.engine import Engine
from ..engines.fixed import Fixed
from ..engines.recipe import Facts, GivenCoefficients, StoredForm
from ..engines.refinement import DerivedRecipe
from ..forms.barycentric import Barycentric
from ..forms.quotient import Quotient
from ..formulas.expressions import Origin
from .report import Report

#: Those of the rounded arithmetic in which close pairs are taken out of an exact function.
_DIGITS_WHEN_EXACT = 30
_NOTE = "close poles and zeros were removed, so this is no longer the interpolant"


def in_powers(engine: Engine) -> Engine:
    """The engine of the numerator and the denominator that users see."""
    if not isinstance(engine.form, Quotient):
        return engine.derived("quotient")
    return engine.lowest_terms() if _is_arithmetic_in_balls(engine) else engine


def _is_arithmetic_in_balls(engine: Engine) -> bool:
    """On certain data. Such a result shows its lowest terms, but its values need not rest on finding them."""
    recipe = engine.recipe if isinstance(engine, Fixed) else engine.refiner.recipe
    return isinstance(recipe, Combination) and not recipe.origin & Origin.BALL


def lowest_terms(engine: Engine, quotient: Engine, report: Report) -> Engine:
    """The engine from which poles and zeros are read. `quotient` is `engine` in powers of ``t − center``."""
    lowest = quotient if _is_reduced(engine, report) else quotient.lowest_terms()
    if (
        isinstance(report._recipe, GivenCoefficients)
        and isinstance(lowest, Fixed)
        and not lowest.backend.certified
    ):
        return Fixed(guarding.as_written(lowest.form), lowest.backend)
    return lowest


def _is_reduced(engine: Engine, report: Report) -> bool:
    """Whether the engine's function, in powers of ``t − center``, is known to have no common factor."""
    form, recipe, facts = engine.form, report._recipe, report._facts
    if not form.backend.certified:
        return not isinstance(form, Quotient)  # the way into powers cancels what is exactly common
    if form.backend.bits is None:
        return recipe.reduces
    own = engine.refiner.recipe
    if _is_arithmetic_in_balls(engine) or (isinstance(own, DerivedRecipe) and own.step == "reduced"):
        return True
    if isinstance(form, Barycentric):
        return recipe.reduces and not recipe.origin & Origin.BALL
    # A common factor would make a square system singular, or leave a node missed.
    is_regular = facts.rank == recipe.equations == recipe.size and not (facts.undecided or facts.missed)
    return recipe.reduces and is_regular and isinstance(report._engine.form, Quotient)


def without_close_pairs(
    engine: Engine, quotient: Engine, lowest: Engine, tolerance: float | None
) -> tuple[Engine, Report] | None:
    """In a rounded arithmetic; None if there is no such pair.

    `quotient` is `engine` in powers of ``t − center``, and `lowest` is that without its exact common factors.
    """
    form: Any
    if isinstance(lowest, Fixed) and not lowest.backend.certified:
        backend, form, before = lowest.backend, lowest.careful, quotient.form.size
        keeps_guard = engine.form.backend != backend or engine.form.loss_in_powers() > HARMLESS_LOSS
    else:
        backend = Multiprecision(engine.digits or _DIGITS_WHEN_EXACT)
        guarded = guarding.guarded(backend.bits, engine.form.loss_in_powers())
        keeps_guard = guarded.cancellation_bits > HARMLESS_LOSS
        form, before = lowest.refiner.to(guarded.bits).with_zeros.converted(guarded), lowest.form.size
    with form.backend.context():
        smaller = form.reduced(None if tolerance is None else arb(tolerance))
    if smaller.size == before:
        return None
    if not keeps_guard:
        smaller = smaller.converted(backend)
    found = Fixed(smaller, backend)
    return found, Report(StoredForm(smaller), found, Facts(notes=(_NOTE,)))
