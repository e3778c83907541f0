"""A rounded fit that overflows, misses a condition or has no digit is solved again with more precision."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb

from ...backends import Backend, Ball, RoundedBackend, values
from ...backends.precision import BITS_PER_DIGIT, digits_for
from ...conditioning.linear_recipe import LinearRecipe
from ...engines.accuracy import agreeing_digits, enclosed_digits, solved_exactly
from ...engines.guarding import guarded
from ...engines.recipe import BuiltForm, Facts, Recipe
from ...errors import AccuracyWarning, ExactPadeError, warn
from ...forms.barycentric import Barycentric
from ...forms.form import Form, Infinite
from ...formulas.expressions import Origin

# Beyond these sizes the second solve would take many seconds.
_MOST_DENSE_EQUATIONS, _MOST_DENSE_UNKNOWNS = 500, 128
_MOST_BY_RECURRENCE = 1200
_DOUBLINGS = 3
_SPARE_BITS = 128
_LOST_BITS = 10  # that rounding the true coefficients may cost the values


def with_true_cause(recipe: Recipe, facts: Facts) -> Facts:
    """The facts in exact arithmetic's words, if that misses just the same conditions."""
    exact = solved_exactly(recipe)
    return (
        replace(facts, shortfalls=exact.facts.shortfalls) if exact and _alike(exact.facts, facts) else facts
    )


def with_more_digits(recipe: Recipe, backend: RoundedBackend, rounded: BuiltForm | None) -> BuiltForm | None:
    """The true solution, in `backend` if that can hold it, and else with guard digits.

    `rounded` is the first solve's, if that gave one. It stays if it misses only what the true one misses, or
    if no other is found in due time.
    """
    has_radii = recipe.origin & Origin.BALL
    if has_radii and isinstance(recipe, LinearRecipe):
        recipe = recipe.as_rounded(backend)
    for true in _enclosures(recipe, backend.bits):
        if rounded and rounded.facts.shortfalls and _alike(true.facts, rounded.facts):
            return BuiltForm(rounded.form, replace(rounded.facts, shortfalls=true.facts.shortfalls))
        if (form := _faithfully_rounded(recipe, true.form, backend)) is not None:
            notes = (*true.facts.notes, _describe(backend, form.backend))
            digits = None if has_radii else (form.backend.bits or 0) / BITS_PER_DIGIT
            return BuiltForm(form, replace(true.facts, notes=notes, singular=False, safe_digits=digits))
    return rounded


def _alike(one: Facts, other: Facts) -> bool:
    return (one.missed, one.order, one.orders) == (other.missed, other.order, other.orders)


def _enclosures(recipe: Recipe, wanted: int) -> Iterator[BuiltForm]:
    """The solution in balls with `wanted` good bits, at a rising precision."""
    if recipe.equations <= _MOST_DENSE_EQUATIONS and recipe.size <= _MOST_DENSE_UNKNOWNS:
        build: Callable[[Backend], BuiltForm | None] = recipe.build_quickly
    elif isinstance(recipe, LinearRecipe) and recipe.size <= _MOST_BY_RECURRENCE:
        build = recipe.build_by_recurrence
    else:
        return
    exact, start = solved_exactly(recipe), wanted + recipe.expected_loss() + _SPARE_BITS
    for doubling in range(_DOUBLINGS):
        balls = Ball(digits_for(start << doubling))
        try:
            with balls.context():
                built = replace(exact, form=exact.form.converted(balls)) if exact else build(balls)
        except ExactPadeError:
            continue
        if built is None:
            return
        if not built.facts.undecided and enclosed_digits(built.form) * BITS_PER_DIGIT > wanted:
            yield built


def _faithfully_rounded(recipe: Recipe, true: Form, backend: RoundedBackend) -> Form | None:
    """With the fewest digits that keep its values at the nodes, at the centre and between them."""
    with true.backend.context():
        middle = true.with_coefficients(values.without_noise)
        points = [*recipe.nodes().elements(true.backend), *true.arrays().get("center", ())]
        points += [(a + b) / 2 for a, b in pairwise(points + points[:1])]
    candidate, loss, known = backend, 0, enclosed_digits(true) * BITS_PER_DIGIT
    while candidate.bits <= 2 * (true.backend.bits or 0):
        form, bits = middle.converted(candidate), backend.bits - _LOST_BITS
        if _agree(form, true, points, bits) and _gives_the_polynomials(recipe, form, true, bits):
            return form
        wider, loss = guarded(backend.bits, loss), 2 * loss + backend.bits
        candidate = replace(wider, noise_bits=int(min(wider.bits, known)))  # its further digits are right too
    return None


def _gives_the_polynomials(recipe: Recipe, form: Form, true: Form, bits: int) -> bool:
    """Barycentric weights need more digits than the numerator and the denominator that cancel out of them."""
    known = recipe.structure.quotient
    if not isinstance(form, Barycentric) or (form.degenerate and not known):  # balls keep a common factor
        return True
    with form.backend.context():
        found = form.quotient()
    with true.backend.context():
        expected = known.converted(true.backend) if known else true.quotient()
    return agreeing_digits(found, expected) * BITS_PER_DIGIT >= bits


def _agree(form: Form, true: Form, points: list[Any], bits: int) -> bool:
    backend, balls = form.backend, true.backend
    try:
        with balls.context():
            expected = true.values(balls.array(points))
        with backend.context():
            if not all(backend.finite(array).all() for array in form.coefficients()):
                return False
            found = form.values(backend.convert_all(points))
    except ExactPadeError:
        return False
    pairs = [(x, y) for x, y in zip(found, expected, strict=True) if not isinstance(y, Infinite)]
    if any(isinstance(x, Infinite) for x, _ in pairs):
        return False
    with balls.context():
        moduli = sorted(y.abs_lower() for _, y in pairs if not y.contains(0)) or [arb(0)]
        usual, tolerance = moduli[len(moduli) // 2], arb((1, -bits))
        return all(abs(backend.enclose(x) - y) <= (y.abs_lower() + usual) * tolerance for x, y in pairs)


def _describe(backend: Backend, kept: Backend) -> str:
    solved = f"the precision of {backend.name} ran out in the solve, which was repeated with more digits"
    if kept == backend:
        return solved
    return (
        f"{solved}; the result keeps {digits_for(kept.bits or 0)} of them, since its coefficients, "
        "rounded as they are shown, give less accurate values than the result itself"
    )


def warn_if_out_of_range(form: Form, backend: RoundedBackend) -> None:
    """If the form has coefficients that the user, who gets them in `backend`, sees as 0 or as infinite."""

    def ordinary(form: Form) -> int:
        numbers = np.concatenate(form.coefficients())
        return sum(not form.backend.is_literal_zero(x) for x in numbers[form.backend.finite(numbers)])

    if ordinary(form.converted(backend)) < ordinary(form):
        warn(
            f"some coefficients are beyond the range of {backend.name}, and are given as 0 or inf, though "
            "the result's values and poles rest on the true ones; pass digits= to get them",
            AccuracyWarning,
        )
