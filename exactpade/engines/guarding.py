"""What is derived from a rounded form comes from its own numbers, with the guard digits that this takes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..backends import Exact
from ..backends.multiprecision import HARMLESS_LOSS, Guarded
from ..backends.precision import digits_for
from ..forms.barycentric import Barycentric
from ..forms.form import Form
from ..forms.quotient import Quotient
from .recipe import Recipe

_SPARE_DIGITS = 20
#: Of the noise by which a multiple root may be split, so many bits are allowed for the errors of a fit.
_FITTING_NOISE_BITS = 7


def guarded(bits: int, loss: int = 0) -> Guarded:
    """The arithmetic for what is derived from `bits` bits, by way of terms that cancel by `loss` bits."""
    return Guarded(2 * digits_for(bits + loss) + _SPARE_DIGITS, bits, loss)


def _guarded_for(form: Form, loss: int = 0) -> Guarded:
    backend = form.backend
    loss = max(loss, getattr(backend, "cancellation_bits", 0))
    wanted = guarded(getattr(backend, "trusted_bits", backend.bits), loss)  # type: ignore[arg-type]
    return replace(wanted, dps=max(wanted.dps, digits_for(backend.bits or 0)))


def with_guard_digits(form: Form) -> Form:
    backend = _guarded_for(form)
    return form if backend == form.backend else form.converted(backend)


def as_written(form: Form) -> Form:
    """For coefficients that no fit has added errors to, so that fewer close roots count as one."""
    return form.converted(_guarded_for(form, HARMLESS_LOSS + _FITTING_NOISE_BITS))


def quotient_of(form: Form) -> Form:
    """The function in powers of ``t − center``, with room for the digits that their terms cancel."""
    backend = _guarded_for(form, form.loss_in_powers())
    with backend.context():
        found = form.converted(backend).quotient()
    smaller = without_exact_factor(form, backend)
    return smaller if smaller is not None and smaller.size < found.size else found


def degree_notes(form: Form, recipe: Recipe) -> tuple[str, ...]:
    """For the report, if `quotient_of` leaves out a coefficient that is not known to be zero."""
    if not isinstance(form, Barycentric) or form.backend.certified or form.degenerate:
        return ()
    with form.backend.context():
        top, bottom = form.loses_degree()
    if not (top or (bottom and not recipe.structure.lost_degree)):
        return ()
    return ("the highest coefficients are zero to within rounding, so `degree` does not count them",)


def exact_quotient(form: Any) -> Quotient:
    """The function that the numbers define, unscaled and unreduced."""
    exact = Exact()
    with exact.context():
        form = form.converted(exact)
        return Quotient(exact, form.center, *form.polynomials())


def without_exact_factor(form: Form, backend: Guarded | None = None) -> Form | None:
    """The quotient in lowest terms, if the numbers as they stand have a common factor; else None."""
    whole = exact_quotient(form)
    with whole.backend.context():
        lowest = whole.reduced()
    return None if lowest.size == whole.size else lowest.converted(backend or _guarded_for(form))
