"""Draws the README's picture. Usage: python docs/figures/gain.py"""

from pathlib import Path

import numpy as np
from matplotlib import pyplot

import exactpade as ep

F, NODES = "atan(t)/t", [2, 5, 20, 100]

t = np.linspace(0.01, 60, 1200)
true = np.arctan(t) / t
fits = {
    "Padé [4/4]: nine coefficients": (ep.pade(F, 4), "C1"),
    "exactpade: five coefficients and four values": (ep.rational(F, NODES), "C0"),
}
figure, (values, errors) = pyplot.subplots(1, 2, figsize=(9, 3.1), layout="constrained")
values.plot(t, true, color="0.8", linewidth=5, label="atan(t)/t")
for label, (r, colour) in fits.items():
    values.plot(t, r(t), color=colour, label=label)
    errors.semilogy(t, abs(r(t) - true), color=colour)
values.plot(NODES[:3], np.arctan(NODES[:3]) / NODES[:3], "o", color="0.15", markersize=4)
values.set(xlabel="t", ylabel="value")
values.legend(fontsize="small")
errors.set(xlabel="t", ylabel="error", ylim=(1e-8, 1))
for panel in (values, errors):
    panel.grid(alpha=0.3)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=90)
