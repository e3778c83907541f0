"""The record of a piecewise fit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from ..display import brief_text
from ..report import Report
from .joins import Join


@dataclass(frozen=True, eq=False, repr=False)
class PiecewiseReport:
    """The worst of the pieces' reports in each respect, and the joins."""

    pieces: tuple[Report, ...]
    joins: tuple[Join, ...]

    @property
    def rank(self) -> int:
        """That of all the systems together."""
        return sum(report.rank or 0 for report in self.pieces)

    @property
    def order(self) -> int:
        return min(report.order or 0 for report in self.pieces)

    @property
    def unattained(self) -> tuple[Any, ...]:
        return tuple(node for report in self.pieces for node in report.unattained)

    @property
    def residual(self) -> Any:
        return max(report.residual for report in self.pieces)

    @property
    def digits(self) -> float:
        return min(report.digits for report in self.pieces)

    @property
    def certified(self) -> bool:
        return all(report.certified for report in self.pieces)

    #: As for any result that does not come from `approximate` or `minimax`.
    error = error_proven = least_error = None

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(f"piece {at}: {note}" for at, report in enumerate(self.pieces) for note in report.notes)

    def lines(self) -> list[tuple[str, str]]:
        """Labels and texts, as printed."""
        worst = dict(min(self.pieces, key=lambda report: (report.certified, report.digits)).lines())
        return [
            ("arithmetic", worst["arithmetic"]),
            ("rank", " + ".join(str(report.rank or 0) for report in self.pieces)),
            ("order", ", ".join(str(report.order or 0) for report in self.pieces)),
            (
                "unattained",
                ", ".join(dict(x.lines())["unattained"] for x in self.pieces if x.unattained) or "none",
            ),
            ("residual", max(self.pieces, key=lambda report: report.residual)._residual_text()),
            ("digits", worst["digits"]),
            *(("join", _described(join)) for join in self.joins),
            *(("note", note) for note in self.notes),
        ]

    __repr__ = Report.__repr__


def _described(join: Join) -> str:
    if join.smoothness == math.inf:
        text = "the pieces are one function"
    elif join.smoothness < 0:
        text = (
            "a pole" if join.jump == math.inf else f"not continuous: it jumps by {brief_text(join.jump, 3)}"
        )
    else:
        text = f"C{join.smoothness}: derivative {join.smoothness + 1} jumps by {brief_text(join.jump, 3)}"
    return f"at {join.point}, {text} ({'proven' if join.certified else 'not proven'})"
