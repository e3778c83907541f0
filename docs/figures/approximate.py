"""Draws the figures of docs/approximate.md. Usage: python docs/figures/approximate.py"""

from pathlib import Path

import mpmath
import numpy as np
from matplotlib import pyplot

import exactpade as ep


def two_panels():
    return pyplot.subplots(1, 2, figsize=(10, 3.6), layout="constrained")


def special_function():
    r = ep.approximate("exp(t^2)*erfc(t)", interval=(0, "inf"), tol="1e-20", relative=True, order=2)
    t = np.geomspace(1e-3, 1e4, 1200)
    with mpmath.workdps(50):
        points = [mpmath.mpf(x) for x in t]
        exact = np.array([mpmath.exp(x * x) * mpmath.erfc(x) for x in points])
        errors = (r(points) / exact - 1).astype(float)
    figure, (left, right) = two_panels()
    left.loglog(t, exact.astype(float), color="0.8", linewidth=6, label=r"$e^{t^2}\,\mathrm{erfc}\,t$")
    left.loglog(t, r(t), label=f"approximant of type {r.degree}")
    left.set(xlabel="t", ylabel="value")
    left.legend(frameon=False)
    right.semilogx(t, errors)
    for sign in (1, -1):
        right.axhline(sign * float(r.report.error), color="C1", ls="--", label="proven bound" * (sign > 0))
    right.set(xlabel="t", ylabel="relative error", ylim=np.array([-1.2, 1.5]) * float(r.report.error))
    right.legend(frameon=False, loc="upper right")
    return figure


def matsubara():
    def green(z):
        return 0.6 / (z - 2 + 0.25j) + 0.4 / (z + 3 + 0.5j)

    z = 1j * np.pi / 10 * (2 * np.arange(60) + 1)
    noise = np.random.default_rng(0).normal(size=(2, 60))
    g = green(z) + 1e-4 * (noise[0] + 1j * noise[1])
    r = ep.approximate(None, z, g, sigma=1e-4, at_infinity=[0, 1], poles_in="lower")
    figure, (left, right) = two_panels()
    fine, energies = np.linspace(0, z[-1].imag, 600), np.linspace(-6, 6, 800)
    for part, name, color in ((np.real, "Re G", "C0"), (np.imag, "Im G", "C1")):
        left.plot(z.imag, part(g), ".", color=color, label=name)
        left.plot(fine, part(r(1j * fine)), color=color, linewidth=1)
    left.set(xlabel="Im z", ylabel="samples and fit")
    left.legend(frameon=False)
    right.plot(energies, -green(energies).imag / np.pi, color="0.8", linewidth=6, label="true")
    right.plot(energies, -r(energies).imag / np.pi, label="from the fit")
    right.set(xlabel="real z", ylabel=r"$-\mathrm{Im}\,G/\pi$")
    right.legend(frameon=False)
    return figure


def measurements():
    t = np.linspace(0, 10, 80)
    truth = (1 + t) / (1 + (t - 4) ** 2)
    y = truth + 0.1 * np.random.default_rng(0).normal(size=80)
    r = ep.approximate(None, t, y, sigma=0.1)
    figure, (left, right) = two_panels()
    fine = np.linspace(0, 10, 600)
    left.errorbar(t, y, 0.1, fmt=".", color="0.4", linewidth=0.8, label="samples")
    left.plot(fine, r(fine), label=f"fit of type {r.degree}")
    left.set(xlabel="t", ylabel="value")
    left.legend(frameon=False)
    right.plot(t, (y - r(t)) / 0.1, ".", color="0.4", label="samples less the fit")
    right.plot(t, (truth - r(t)) / 0.1, color="C1", label="true function less the fit")
    right.set(xlabel="t", ylabel=r"in units of $\sigma$", ylim=(-3, 4))
    right.legend(frameon=False, ncols=2, loc="upper center")
    return figure


if __name__ == "__main__":
    for name, draw in (("function", special_function), ("matsubara", matsubara), ("noisy", measurements)):
        draw().savefig(Path(__file__).with_name(f"approximate-{name}.png"), dpi=100)
