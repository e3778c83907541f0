"""Proven values at many floats, at nearly the speed of floats."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ..backends.base import InexpressibleError
from ..backends.double_balls import DoubleBalls
from ..backends.linear import Array
from ..forms.barycentric import Barycentric
from ..forms.form import Form
from ..forms.quotient import Quotient
from ..formulas.numbers import Numbers

#: On fewer points than this, balls are quicker.
_FEWEST_POINTS = 64
#: So many points at a time keep a formula's temporaries in the cache.
_BLOCK = 8192
#: A form may keep a few arrays for each of its terms: this bounds the terms times the points.
_MOST_ENTRIES = 2**20
#: Terms may cancel by so much, and two floats still settle nearly every value.
_SPARE_BITS = 30


def are_many_floats(points: Numbers, fewest: int = _FEWEST_POINTS) -> bool:
    return isinstance(points.items, np.ndarray) and len(points) >= fewest


def proven_values(form: Form, points: Numbers, otherwise: Callable[[Numbers], Array]) -> Array:
    """`rounded_values` of a form in balls. A barycentric one is quicker in powers, if those cancel little."""
    in_own_form = partial(rounded_values, form, otherwise=otherwise)
    if not isinstance(form, Barycentric) or len(points) < _BLOCK or form.loss_in_powers() > _SPARE_BITS:
        return in_own_form(points)
    with form.backend.context():
        in_powers = Quotient(form.backend, form.center, *form.polynomials())
    return rounded_values(in_powers, points, in_own_form)


def rounded_values(form: Form, points: Numbers, otherwise: Callable[[Numbers], Array]) -> Array:
    """The floats nearest to the form's values. `otherwise` gives those that two floats cannot settle."""
    floats, backend = np.asarray(points.items), DoubleBalls()
    step = max(min(_BLOCK, _MOST_ENTRIES // (form.size + 1)), _FEWEST_POINTS)
    blocks = []
    try:
        with backend.context(), np.errstate(all="ignore"):
            quick = form.converted(backend)
            for at in range(0, len(floats), step):
                block = floats[at : at + step]
                (value,) = quick.formula(backend.array([backend.element_for(block)]))
                blocks.append(np.broadcast_to(backend.nearest_floats(value), block.shape))
    except InexpressibleError:  # the formula is not rational
        return otherwise(points)
    found = mended(np.concatenate(blocks), Numbers(points.argument, floats), otherwise)
    return found if found.dtype.kind == "f" or found.imag.any() else found.real.copy()


def mended(found: Array, points: Numbers, otherwise: Callable[[Numbers], Array]) -> Array:
    """With what `otherwise` gives in place of each value that is not finite."""
    odd = np.flatnonzero(~np.isfinite(found))
    if not len(odd):
        return found
    distinct, inverse = np.unique(np.asarray(points.items)[odd], return_inverse=True)
    better = otherwise(Numbers(points.argument, distinct))
    found = found.astype(np.result_type(found, better), copy=False)
    found[odd] = better[inverse]
    return found
