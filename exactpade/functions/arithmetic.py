"""Chooses the arithmetic for a recipe, and runs the recipe in it."""

from __future__ import annotations

from dataclasses import replace

from ..backends import Backend, Exact, Float64, Multiprecision, as_backend
from ..backends.precision import bits_for, check_digits, digits_for, users_mpmath_bits
from ..errors import InputError, LimitError, PrecisionError
from ..limits import MAX_SYSTEM_BYTES
from ..problem.expressions import Origin
from .enclosures import Enclosures, try_exactly
from .engines import Engine
from .fixed import Fixed, has_doubtful_degree
from .proven import Proven
from .recipe import Facts, Outcome, Recipe

DEFAULT_DIGITS = 15


def realise(recipe: Recipe, backend: Backend | str | None, digits: int | None) -> tuple[Engine, Facts]:
    """With neither `backend` nor `digits`, the result is as exact as the data."""
    if backend is not None and digits is not None:
        raise InputError("give backend or digits, not both: digits chooses its own working precision")
    origin = recipe.origin
    chosen = None if backend is None else as_backend(backend)
    if digits is not None:
        digits = check_digits(digits, "digits")
    elif chosen is None:
        if origin & Origin.PARAMETER:
            chosen = Exact()
        elif origin & Origin.FLOAT:
            chosen = Float64()
        elif origin & Origin.MPMATH:
            chosen = Multiprecision(digits_for(users_mpmath_bits()))
        elif not origin & (Origin.BALL | Origin.ESTIMATED):
            check_size(recipe, 0)
            if outcome := try_exactly(recipe.build, bool(origin & Origin.IRRATIONAL_SYMPY)):
                return Fixed(replace(outcome.form, backend=Exact()), Exact()), outcome.facts
    if origin & Origin.PARAMETER and not isinstance(chosen, Exact):
        raise InputError('the data have free symbols, which need backend="exact"')
    if chosen is None:
        engine = Proven(Enclosures(recipe), digits or DEFAULT_DIGITS)
        check_size(recipe, bits_for(engine.digits) + recipe.expected_loss())
        return engine, engine.enclosed.outcome.facts
    check_size(recipe, -1 if chosen.dtype is not object else chosen.bits or 0)
    outcome = _build(recipe, chosen)
    return Fixed(outcome.form, chosen, recipe if chosen.encloses else None), outcome.facts


def check_size(recipe: Recipe, bits: int) -> None:
    """`bits` is -1 for machine numbers, which have no object around them."""
    entry_bytes = 8 if bits < 0 else 96 + bits // 8
    if recipe.equations * recipe.size * entry_bytes > MAX_SYSTEM_BYTES:
        raise LimitError(
            f"a system of {recipe.equations} equations in {recipe.size} unknowns at this precision is beyond "
            f"the limit of {MAX_SYSTEM_BYTES >> 30} GiB; lower the degree or the digits"
        )


def _build(recipe: Recipe, backend: Backend) -> Outcome:
    """Balls cannot prove a degeneracy, so where they suspect one, exact arithmetic is asked."""
    outcome = None
    encloses = backend.encloses
    try:
        with backend.context():
            outcome = recipe.build(backend)
        if not (encloses and (outcome.facts.undecided or has_doubtful_degree(outcome.form))):
            return outcome
    except PrecisionError as error:
        if not encloses:
            raise
        failure = PrecisionError(f"{error}; use more digits, or digits= to have them found{recipe.advice}")
    # Symbolic arithmetic is slow, and no help where the digits have simply run out.
    suspect = not outcome and (backend.bits or 0) > recipe.expected_loss() // 3
    exact = try_exactly(recipe.build, False) or (try_exactly(recipe.build, True) if suspect else None)
    if exact:
        return replace(exact, form=exact.form.converted(backend))
    if outcome:
        return outcome
    raise failure
