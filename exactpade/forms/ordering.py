"""The order in which roots are listed: by real and then imaginary part."""

from __future__ import annotations

from typing import Any, TypeVar

from flint import arb, ctx

from ..backends import Backend, values
from ..backends.precision import flint_precision
from ..errors import InputError

Row = TypeVar("Row", bound=tuple[Any, ...])

#: Exact numbers whose real parts agree to so many bits are taken to have the same.
_TIE_BITS = 4096


def in_order(backend: Backend, rows: list[Row], *, are_paired: bool = False) -> list[Row]:
    """Sorted by the root that each row starts with. Real parts that cannot be told apart count as equal.

    The roots `are_paired` if they are known to be real or to come with their conjugates.
    """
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

    def among_ties(group: list[int]) -> list[Row]:
        tied = [rows[at] for at in sorted(group, key=lambda at: roots[at].imag.mid())]
        is_pair = are_paired and len(group) == 2 and not roots[group[0]].imag.contains(0)
        if len(group) == 1 or is_pair or backend.bits is not None or ctx.prec >= _TIE_BITS:
            return tied
        with flint_precision(_TIE_BITS):
            return in_order(backend, tied)

    return [row for group in groups for row in among_ties(group)]
