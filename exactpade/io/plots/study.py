"""A study's error, condition number and correct digits against the degree."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

from ...errors import InputError
from ...studies import Row, Study
from ...studies.rows import log10
from .canvas import new_figure

_INTERPOLANT, _ARITHMETIC = ("form", "nodes"), ("method", "backend")
_MARKERS = "os^vDP*X"
_DASHES = ("-", "--", ":", "-.")


def study_figure(study: Study, axes: Sequence[Any] | None = None, *, in_pyplot: bool = True) -> Any:
    """Draw on three Matplotlib axes, by default those of a new figure, and return the figure.

    Exponents are plotted, not the numbers, which may lie beyond the range of floats.
    """
    if axes is None:
        figure = new_figure((11, 4.2), study.title, in_pyplot=in_pyplot)
        axes = figure.subplots(1, 3)
        _draw(study.rows, axes)
        handles, labels = axes[0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False, fontsize="small")
        return figure
    if not hasattr(axes, "__len__") or len(axes) != 3:
        raise InputError("a study is drawn on three axes: for the error, the condition number and the digits")
    _draw(study.rows, axes)
    axes[0].legend(fontsize="small")
    return axes[0].figure


def _grouped(rows: Sequence[Row], names: Sequence[str]) -> list[list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return list(groups.values())


def _draw(rows: Sequence[Row], axes: Sequence[Any]) -> None:
    errors, conditions, digits = axes
    varying = [name for name in ("form", "nodes", "method") if len({row[name] for row in rows}) > 1]
    interpolants = _grouped(rows, _INTERPOLANT)
    alone = len(interpolants) == 1
    for number, same in enumerate(interpolants):
        # Colours tell the interpolants apart, or the arithmetics if there is only one.
        names = [same[0][name] for name in _INTERPOLANT if name in varying and same[0][name] != "none"]
        arithmetics = _grouped(same, _ARITHMETIC)
        colour = "0.2" if alone else f"C{number}"
        wide = {"color": colour, "linewidth": 5, "alpha": 0.25}
        _line(
            errors,
            arithmetics[0],
            "approximation_error",
            label=", ".join([*names, "true interpolant"]),
            **wide,
        )
        _line(conditions, arithmetics[0], "condition", color=colour, marker=".")
        for at, (own, marker, dashes) in enumerate(zip(arithmetics, cycle(_MARKERS), cycle(_DASHES))):
            style: dict[str, Any] = {
                "color": f"C{at}" if alone else colour,
                "marker": marker,
                "linestyle": dashes,
            }
            style |= {"markersize": 3.5, "linewidth": 1.2}
            label = ", ".join([*names, *[own[0].method] * ("method" in varying), own[0].backend])
            _line(errors, own, "error", label=label, **style)
            _line(digits, own, "correct_digits", **style)
    flagged = [row for row in rows if row.spurious_poles]
    if flagged:
        ring = {"marker": "o", "markersize": 8, "fillstyle": "none", "markeredgewidth": 0.7}
        _line(errors, flagged, "error", label="with a spurious pole", color="black", linestyle="none", **ring)
    for panel, title in zip(axes, ("largest error", "condition number", "correct digits"), strict=True):
        panel.set(xlabel="degree", title=title)
        panel.grid(alpha=0.3)
        panel.locator_params(integer=True, min_n_ticks=1)
    for panel in (errors, conditions):
        panel.yaxis.set_major_formatter(lambda exponent, _: f"$10^{{{exponent:g}}}$")


def _line(panel: Any, rows: Sequence[Row], column: str, **style: Any) -> None:
    """What is missing, zero or infinite leaves a gap."""
    scale = float if column == "correct_digits" else log10
    heights = [math.nan if row[column] is None else scale(row[column]) for row in rows]
    panel.plot([row.degree for row in rows], [y if math.isfinite(y) else math.nan for y in heights], **style)
