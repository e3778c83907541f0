"""Draws the figure of docs/multipoint.md. Usage: python docs/figures/multipoint.py"""

from pathlib import Path

import numpy as np
from matplotlib import pyplot
from numpy.polynomial.polynomial import polyval

import exactpade as ep

F = "sqrt((1+t)/(4+t))"
AT_ZERO, AT_INFINITY = [1 / 2, 3 / 16, -21 / 256], [1, -3 / 2]


def main():
    t = np.geomspace(1e-2, 1e3, 600)
    exact = np.sqrt((1 + t) / (4 + t))
    curves = {
        "3 terms at 0": (polyval(t, AT_ZERO), "C1", "--"),
        "2 terms at infinity": (polyval(1 / t, AT_INFINITY), "C2", "-."),
        "two-point approximant": (ep.multipoint(F, {0: 3, "inf": 2})(t), "C0", "-"),
    }
    figure, (values, errors) = pyplot.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    values.semilogx(t, exact, color="0.8", linewidth=6, label=r"$f(t) = \sqrt{(1+t)/(4+t)}$")
    for label, (curve, color, style) in curves.items():
        values.semilogx(t, curve, style, color=color, label=label)
        errors.loglog(t, np.abs(curve - exact), style, color=color)
    values.set(xlabel="t", ylabel="value", ylim=(0.4, 1.05), xlim=(t[0], t[-1]))
    errors.set(xlabel="t", ylabel="distance from f", ylim=(1e-9, 1), xlim=(t[0], t[-1]))
    values.legend(loc="upper left", frameon=False)
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=100)


if __name__ == "__main__":
    main()
