"""The poles and zeros of f that are known beforehand."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..algebra import polynomials
from ..backends import Backend
from ..backends.linear import Array
from ..errors import InputError
from ..formulas.coincidence import positions_of
from ..formulas.expressions import Expr
from ..formulas.numbers import Numbers
from ..limits import MAX_DEGREE, check_count


def check_known_roots(
    nodes: Numbers, places: Sequence[int], poles: Numbers, zeros: Numbers, center: Expr | None
) -> None:
    """`places` has each node's position in the user's list. `center` is None if there is no series."""
    for roots in (poles, zeros):
        check_count(len(roots), f"the number of {roots.argument}", 0, MAX_DEGREE)
        for at, root in enumerate(roots):
            for hit in positions_of(root, nodes):
                if roots is poles or center is None or hit not in positions_of(center, nodes):
                    raise InputError(
                        f"nodes[{places[hit]}] lies on the known {roots.argument[:-1]} "
                        f"{roots.argument}[{at}] = {root}; move that node or leave it out"
                    )
    for at, pole in enumerate(poles):
        for hit in positions_of(pole, zeros):
            raise InputError(f"poles[{at}] and zeros[{hit}] are the same point, {pole}")
    for hit in [] if center is None else positions_of(center, poles):
        raise InputError(
            f"poles[{hit}] is the centre; leave it out, since a pole there is found from the formula"
        )


def with_pole(poles: Numbers, point: Expr, order: int) -> Numbers:
    """The known poles, and one of this order that f was found to have at the point of a series."""
    check_count(order, f"the order of the pole of f at {point}", 0, MAX_DEGREE)
    return Numbers("poles", (*poles, *[point] * order))


def without(roots: Numbers, positions: Sequence[int]) -> Numbers:
    return roots.take(at for at in range(len(roots)) if at not in positions) if positions else roots


def apart_from(nodes: Array, roots: Numbers, backend: Backend) -> Array:
    """The roots as elements, unless rounding puts one of them on a node."""
    elements = roots.elements(backend)
    for at, root in enumerate(() if backend.certified else elements):
        if np.any(nodes == root):
            raise InputError(
                f"nodes: one cannot be told from the known {roots.argument[:-1]} {roots.argument}[{at}] = "
                f"{roots[at]} in {backend.name}; move that node or leave it out"
            )
    return elements


def known_factor(backend: Backend, roots: Array) -> Array:
    """The monic polynomial with these roots."""
    factor = polynomials.from_roots(backend, roots)
    if backend.certified:
        return factor
    # Conjugate roots give a real factor, but for rounding.
    real = backend.real_part(factor)
    noise = backend.vanishes(
        factor - real, lambda: polynomials.from_roots(backend, -backend.magnitude(roots))
    )
    return real if noise.all() else factor
