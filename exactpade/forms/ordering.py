"""The order in which roots are listed: by real and then imaginary part."""

from __future__ import annotations

from typing import Any, TypeVar

from flint import arb

from ..backends import Backend, values
from ..errors import InputError

Row = TypeVar("Row", bound=tuple[Any, ...])


def in_order(backend: Backend, rows: list[Row]) -> list[Row]:
    """Sorted by the root that each row starts with. Real parts that cannot be told apart count as equal."""
    try:
        roots = [backend.enclose(row[0]) for row in rows]
    except InputError:  # parameters have no order
        return rows
    reals = [root.real for root in roots]
    if not backend.certified:  # as the user will see them
        bits = getattr(backend, "trusted_bits", backend.bits) or 0
        reals = [arb(values.nearest_binary(x, bits)) for x in reals]
    groups: list[list[int]] = []
    for at in sorted(range(len(rows)), key=lambda at: reals[at].mid()):
        if groups and all(reals[at].overlaps(reals[other]) for other in groups[-1]):
            groups[-1].append(at)
        else:
            groups.append([at])
    return [rows[at] for group in groups for at in sorted(group, key=lambda at: roots[at].imag.mid())]
