"""Chooses the arithmetic for a recipe, and runs the recipe in it."""

from __future__ import annotations

from dataclasses import replace

from ..backends import Backend, Exact, Float64, Multiprecision, RoundedBackend, as_backend
from ..backends.precision import bits_for, check_digits, digits_for, users_mpmath_bits
from ..errors import InputError, LimitError, PrecisionError
from ..formulas.expressions import Origin
from ..limits import MAX_SYSTEM_BYTES
from .engine import Engine
from .fixed import Fixed, has_doubtful_degree
from .proven import Proven
from .recipe import BuiltForm, Facts, Recipe
from .refinement import Refiner, try_exactly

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
        elif rounded := rounded_like_the_data(origin):
            chosen = rounded
        elif not origin & (Origin.BALL | Origin.ESTIMATED):
            check_size(recipe, 0)
            if built := try_exactly(recipe.build, bool(origin & Origin.IRRATIONAL_SYMPY)):
                return Fixed(replace(built.form, backend=Exact()), Exact()), built.facts
    if origin & Origin.PARAMETER and not isinstance(chosen, Exact):
        raise InputError('the data have free symbols, which need backend="exact"')
    if chosen is None:
        engine = Proven(Refiner(recipe), digits or DEFAULT_DIGITS)
        bits = bits_for(engine.digits) + recipe.expected_loss()
        check_size(recipe, bits, quickly=not origin & Origin.BALL)
        return engine, engine.ball_form.built.facts
    check_size(recipe, -1 if chosen.dtype is not object else chosen.bits or 0)
    built = _build(recipe, chosen)
    return Fixed(built.form, chosen, recipe if chosen.encloses else None), built.facts


def rounded_like_the_data(origin: int) -> RoundedBackend | None:
    """The arithmetic of the floats or the mpmath numbers among the data, if there are any."""
    if origin & Origin.FLOAT:
        return Float64()
    return Multiprecision(digits_for(users_mpmath_bits())) if origin & Origin.MPMATH else None


def check_size(recipe: Recipe, bits: int, *, quickly: bool = False) -> None:
    """`bits` is -1 for machine numbers, which have no object around them."""
    check_entries(recipe, recipe.held_entries(quickly=quickly), bits)


def check_entries(recipe: Recipe, entries: int, bits: int) -> None:
    """Refuses to hold so many numbers of the recipe's system at once, if they would take too much memory."""
    if entries * (8 if bits < 0 else 96 + bits // 8) > MAX_SYSTEM_BYTES:
        raise LimitError(
            f"a system of {recipe.equations} equations in {recipe.size} unknowns at this precision is beyond "
            f"the limit of {MAX_SYSTEM_BYTES >> 30} GiB; lower the degree or the digits"
        )


def _build(recipe: Recipe, backend: Backend) -> BuiltForm:
    """Balls cannot prove a degeneracy, so where they suspect one, exact arithmetic is asked."""
    built = None
    encloses = backend.encloses
    try:
        with backend.context():
            built = recipe.build(backend)
        if not (encloses and (built.facts.undecided or has_doubtful_degree(built.form))):
            return built
    except PrecisionError as error:
        if not encloses:
            raise
        failure = PrecisionError(f"{error}; use more digits, or digits= to have them found{recipe.advice}")
    # Symbolic arithmetic is slow, and no help where the digits have simply run out.
    suspect = not built and (backend.bits or 0) > recipe.expected_loss() // 3
    exact = try_exactly(recipe.build, False) or (try_exactly(recipe.build, True) if suspect else None)
    if exact:
        return replace(exact, form=exact.form.converted(backend))
    if built:
        return built
    raise failure
