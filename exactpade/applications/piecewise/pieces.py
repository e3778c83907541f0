"""The ways of writing pieces, and where one piece gives way to the next."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...backends import Float64
from ...errors import InputError, excerpt, warn
from ...formulas import expressions as ex
from ...formulas.expressions import Expr
from ...formulas.numbers import Numbers
from ...formulas.real_line import ALONG_THE_LINE, check_real, compare, interval_of
from ...formulas.scalars import blaming, to_expr
from ...problem.sources import Source
from ...results.internals import recipe_of
from ...results.piecewise.joins import has_taylor_series
from ...results.rational import RationalFunction

_SAME_VALUE, _OTHER_VALUE = 1e-12, 0.02  # relative distances from f
_KEYS = "f nodes values center interval form degree order weights poles zeros reciprocal method".split()  # noqa: SIM905
#: By which entries of a tuple are sequences (S) and which are numbers (N).
_LAYOUTS = {
    "NS": ("center", "nodes"),
    "SN": ("nodes", "center"),
    "SS": ("nodes", "values"),
    "NSS": ("center", "nodes", "values"),
    "SSN": ("nodes", "values", "center"),
    "SNS": ("interval", "center", "nodes"),
    "SSS": ("interval", "nodes", "values"),
    "NNS": ("a", "b", "nodes"),
    "NNSS": ("a", "b", "nodes", "values"),
}


def _is_sequence(x: Any) -> bool:
    return (
        x.ndim > 0
        if isinstance(x, np.ndarray)
        else isinstance(x, Iterable) and not isinstance(x, str | bytes)
    )


def listed(pieces: Any) -> list[Any]:
    """A mapping has centres or intervals as keys, and nodes as values."""
    if isinstance(pieces, Mapping):
        return [{"interval" if _is_sequence(key) else "center": key, "nodes": x} for key, x in pieces.items()]
    if not _is_sequence(pieces):
        raise InputError(
            f"pieces must be a sequence with one entry for each piece, not {excerpt(repr(pieces))}"
        )
    return list(pieces)


def options_of(piece: Any, f: Source | None) -> dict[str, Any]:
    """One piece as keywords. `f` is None unless it gives its own values."""
    if isinstance(piece, Mapping):
        for key in piece:
            if key not in _KEYS:
                raise InputError(f"the key {excerpt(str(key))} is not one of {', '.join(_KEYS)}")
        if "nodes" not in piece:
            raise InputError("nodes are required")
        return dict(piece)
    if not _is_sequence(piece):
        raise InputError(f"expected a list of nodes, a tuple or a dict, not {excerpt(repr(piece))}")
    entries = piece if isinstance(piece, np.ndarray) else list(piece)
    shape = "".join("S" if _is_sequence(entry) else "N" for entry in entries[:5])
    if "S" not in shape:
        return {"nodes": entries}
    if shape not in _LAYOUTS:
        raise InputError(
            f"a tuple must be one of {', '.join('(' + ', '.join(x) + ')' for x in _LAYOUTS.values())}"
        )
    found = {
        name: x if kind == "N" else _reusable(x)
        for name, kind, x in zip(_LAYOUTS[shape], shape, entries, strict=True)
    }
    if "a" in found:
        found["interval"] = found.pop("a"), found.pop("b")
    if f and shape == "SS" and _is_interval_and_nodes(f, found["nodes"], found["values"]):
        found["interval"], found["nodes"] = found["nodes"], found.pop("values")
    return found


def _reusable(sequence: Any) -> Any:
    return sequence if hasattr(sequence, "__len__") else list(sequence)


def _is_interval_and_nodes(f: Source, first: Any, second: Any) -> bool:
    """Rather than nodes and values."""
    try:
        left, right = interval_of(first, "interval")
        points = check_real(Numbers.of(second, "nodes"))
    except InputError:
        return False
    if len(points) != 2 or not all(compare(left, x) <= 0 <= compare(right, x) for x in points):
        return len(points) != 2
    with Float64().context():
        try:
            true = f.values(Numbers("nodes", (left, right)), Float64())
        except InputError:  # an interval may end at a singularity, where no node can be
            return _guessed(True)
        misses = np.abs(true - points.elements(Float64())) / np.abs(true).max(initial=1e-300)
    if _SAME_VALUE < misses.max() < _OTHER_VALUE:
        raise InputError("two pairs may be (nodes, values) or (interval, nodes); write this piece as a dict")
    return _guessed(bool(misses.max() > _SAME_VALUE))


def _guessed(is_interval: bool) -> bool:
    taken, keys = (
        ("an interval and nodes", '"interval": ..., "nodes"')
        if is_interval
        else ("nodes and values", '"nodes": ..., "values"')
    )
    warn(
        f"a piece of two pairs can be read in two ways, and was taken as {taken}; "
        f"to say so, write it as {{{keys}: ...}}"
    )
    return is_interval


@dataclass(frozen=True)
class Extent:
    """Where a piece belongs: its interval, or else the span of its nodes."""

    low: Expr
    high: Expr
    center: Expr | None  # None if the piece matches no series

    @classmethod
    def of(cls, piece: RationalFunction, interval: Any) -> Extent:
        recipe = recipe_of(piece)
        problem = getattr(recipe, "problem", None)
        if problem is None:
            raise InputError("a ready-made piece must be the result of a fit")
        center = check_real(Numbers("center", (problem.center,)))[0] if has_taylor_series(piece) else None
        if (interval := getattr(recipe, "interval", interval)) is not None:  # a Chebyshev fit has its own
            return cls(*interval_of(interval, "interval"), center)
        nodes = check_real(problem.nodes)
        if isinstance(nodes.items, np.ndarray) and len(nodes):
            return cls(to_expr(nodes.items.min()), to_expr(nodes.items.max()), center)
        points = list(nodes) or [problem.center]
        return cls(min(points, key=ALONG_THE_LINE), max(points, key=ALONG_THE_LINE), center)

    def break_before(self, following: Extent) -> Expr:
        """The middle of the gap, once each piece has reached out to its centre if that lies in the gap."""
        if compare(self.high, following.low) > 0:
            raise InputError(
                f"pieces: two overlap from {following.low} to {self.high}; say where they join with breaks="
            )
        left, right = (
            center if center and compare(self.high, center) <= 0 <= compare(following.low, center) else end
            for center, end in ((self.center, self.high), (following.center, following.low))
        )
        return left if compare(left, right) == 0 else ex.mul(ex.HALF, ex.add(left, right))


def breaks_of(given: Any, count: int) -> Numbers:
    """The points between `count` pieces. The two outer ends may be given too."""
    points = check_real(Numbers.of(given if _is_sequence(given) else [given], "breaks"))
    if len(points) not in (count - 1, count + 1):
        raise InputError(f"breaks: {count} pieces need {count - 1}, not {len(points)}")
    for at in range(1, len(points)):
        with blaming("breaks"):
            if compare(points[at - 1], points[at]) >= 0:
                raise InputError(f"they must increase, but breaks[{at}] does not")
    return Numbers("breaks", tuple(points)[1:-1] if len(points) > count else tuple(points))
