"""Draws the figure of docs/minimax.md. Usage: python docs/figures/minimax.py"""

from pathlib import Path

import mpmath
import numpy as np
from matplotlib import pyplot

import exactpade as ep


def draw(axes, r, function, points, unit, **style):
    with mpmath.workdps(30):
        axes.plot(
            points, [float((r(mpmath.mpf(t)) - function(mpmath.mpf(t))) / unit) for t in points], **style
        )


def main():
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    t = np.linspace(-1, 1, 401)
    for order, color in ((0, "C0"), (3, "C1")):
        r = ep.minimax("exp(t)", (-1, 1), 3, order=order)
        draw(left, r, mpmath.exp, t, 1e-7, color=color, label=f"order={order}")
        left.plot([float(x) for x in r.nodes], [0] * len(r.nodes), "o", color=color, markersize=4)
        left.hlines(np.array([-1e7, 1e7]) * float(r.report.error), -1, 1, color, ":", linewidth=1)
    left.set(
        title="exp(t) on [−1, 1], type (3, 3)", xlabel="t", ylabel="r − f, in units of 1e-7", ylim=(-4.4, 5.4)
    )
    left.legend(loc="upper center", ncols=2, frameon=False)

    r, t = ep.minimax("exp(-t)", (0, "inf"), 14), np.geomspace(1e-3, 1e5, 1500)
    draw(right, r, lambda x: mpmath.exp(-x), t, 1e-14, color="C0")
    right.plot([float(x) for x in r.nodes], [0] * len(r.nodes), "o", color="C0", markersize=4)
    right.hlines(np.array([-1e14, 1e14]) * float(r.report.error), t[0], t[-1], "C0", ":", linewidth=1)
    right.set(
        title="exp(−t) on [0, ∞), type (14, 14)", xlabel="t", ylabel="r − f, in units of 1e-14", xscale="log"
    )
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)


if __name__ == "__main__":
    main()
