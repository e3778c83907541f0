"""Makes the figures and prints the tables of docs/convergence.md.

Usage: python docs/figures/convergence.py FOLDER. The sweeps are kept in FOLDER, and resume from it.
"""

import sys
import warnings
from pathlib import Path

import mpmath
import numpy as np
from matplotlib import pyplot
from scipy.interpolate import AAA

import exactpade as ep

#: The formula, the interval, and the same function in mpmath.
EXAMPLES = {
    "tan": ("tan(4*t)/(4*t)", ("-1", "1"), lambda t: mpmath.sinc(4 * t) / mpmath.cos(4 * t)),
    "log": ("log(1+t)/t", ("-0.9", "1.2"), lambda t: mpmath.log1p(t) / t if t else 1),
    "exp": ("exp(t)", ("0.1", "0.8"), mpmath.exp),
    "cos": ("cos(t)", ("-pi/2", "pi/8"), mpmath.cos),
}
FAMILIES = ["chebyshev", "equispaced", "roots-of-unity"]
FORMS = {"rational": "-", "barycentric": "--", "pade": ":"}
DEGREES = [4, 8, 12, 16, 20, 30, 40, 60, 80, 100]
WORKING_DIGITS = 800


def sweep(folder, name):
    """The rows of each curve, by form and family."""
    f, interval, _ = EXAMPLES[name]
    study = ep.study(
        f,
        DEGREES,
        interval=interval,
        nodes=FAMILIES,
        form=FORMS,
        backends=ep.Multiprecision(WORKING_DIGITS),
        out=folder / f"{name}.csv",
    )
    curves = {}
    for row in study.rows:
        curves.setdefault((row.form, row.nodes), []).append(row)
    return curves


def exponent(x):
    return float(mpmath.log10(x))


def digits_lost(row):
    return WORKING_DIGITS - row.correct_digits


def draw(sweeps, height, label, path):
    figure, panels = pyplot.subplots(2, 2, figsize=(8, 6), layout="constrained", sharex=True)
    for panel, (name, curves) in zip(panels.flat, sweeps.items(), strict=True):
        for (form, nodes), rows in curves.items():
            colour, text = (
                ("black", "Padé") if form == "pade" else (f"C{FAMILIES.index(nodes)}", f"{form}, {nodes}")
            )
            panel.plot(DEGREES, list(map(height, rows)), FORMS[form], color=colour, marker=".", label=text)
        f, (a, b), _ = EXAMPLES[name]
        panel.set_title(f"{f} on [{a}, {b}]")
        panel.grid(alpha=0.3)
    for panel in panels[1]:
        panel.set_xlabel("degree")
    figure.supylabel(label)
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=80)


def print_table(heading, lines):
    print(*(f"| {' | '.join(line)} |" for line in (heading, ["---"] * len(heading), *lines)), "", sep="\n")


def print_rates(sweeps):
    lines = []
    for name, curves in sweeps.items():
        for (form, nodes), rows in curves.items():
            at = {row.degree: row for row in rows}
            error = {k: exponent(row.approximation_error) for k, row in at.items()}
            gains = [
                f"{(error[low] - error[high]) / (high - low):.2f}" for low, high in ((20, 40), (80, 100))
            ]
            cost = [f"{digits_lost(at[k]) / k:.1f}" for k in (20, 100)]
            sizes = [mpmath.nstr(mpmath.mpf(x), 2) for x in (at[100].approximation_error, at[100].condition)]
            poles = ", ".join(str(row.degree) for row in rows if row.spurious_poles)
            lines.append([name, form, nodes, sizes[0], *gains, *cost, sizes[1], poles or "none"])
    gain, cost = ["Gain, 20 to 40", "Gain, 80 to 100"], ["Cost at 20", "Cost at 100"]
    print_table(["f", "Form", "Nodes", "Error at 100", *gain, *cost, "Condition at 100", "Spurious"], lines)


def rivals(name, k):
    """Approximants of type (k, k) from 2k + 1 data in float64. AAA has two tolerances to choose from."""
    f, interval, exact = EXAMPLES[name]
    fewer, more, points = (
        np.array(ep.nodes.chebyshev(n, *interval), dtype=float) for n in (k, k + 1, 2 * k + 1)
    )
    samples = np.array([float(exact(mpmath.mpf(t))) for t in points])
    return {
        "Rational": [ep.rational(f, fewer, backend="float64")],
        "Barycentric": [ep.barycentric(f, more, backend="float64")],
        "Padé": [ep.pade(f, k, backend="float64")],
        "AAA": [AAA(points, samples, max_terms=k + 1, rtol=rtol) for rtol in (None, 1e-16)],
        "`approximate`": [ep.approximate(None, points, samples, degree=k)],
    }


def print_comparison(degrees, near_center):
    lines = []
    for name, (_, interval, exact) in EXAMPLES.items():
        ends = (-0.05, 0.05) if near_center else map(float, ep.nodes.equispaced(2, *interval))
        points = np.linspace(*ends, 2000)
        if name == "tan":
            points = points[np.abs(np.abs(points) - np.pi / 8) > 0.01]
        wanted = np.array([float(exact(mpmath.mpf(t))) for t in points])
        for k in degrees:
            errors = {
                rival: min(np.abs(r(points) - wanted).max() for r in fits)
                for rival, fits in rivals(name, k).items()
            }
            best = max(min(errors.values()), 1e-16 * np.abs(wanted).max())
            lines.append(
                [name, str(k), *(f"**{x:.1e}**" if x <= 2 * best else f"{x:.1e}" for x in errors.values())]
            )
    print_table(["f", "k", *errors], lines)


def print_best_nodes(degrees=(4, 8, 16), k=8):
    """No error is bounded beside a pole, so tan is taken between its poles here."""
    gains, costs, orders = [], [], (0, 1, 2, 4, k + 1)
    for name, (f, interval, _) in EXAMPLES.items():
        interval = ("-0.35", "0.35") if name == "tan" else interval
        rows = ep.study(f, degrees, interval=interval, nodes=["chebyshev", "best"], backends="mp:200").rows
        for usual, best in zip(rows[::2], rows[1::2], strict=True):
            errors = [row.approximation_error for row in (usual, best)]
            gains.append(
                [name, str(best.degree), *(f"{x:.1e}" for x in errors), f"{errors[0] / errors[1]:.1e}"]
            )
        errors = [float(ep.minimax(f, interval, k, order=order).report.error) for order in orders]
        costs.append([name, f"{errors[0]:.1e}", *(f"{x / errors[0]:,.1f}" for x in errors[1:])])
    print_table(["f", "k", "Chebyshev nodes", "Best nodes", "Gain"], gains)
    print_table(["f", "Error with none kept", *(f"{order} kept" for order in orders[1:])], costs)


def main(folder):
    here = Path(__file__).parent
    folder.mkdir(parents=True, exist_ok=True)
    sweeps = {name: sweep(folder, name) for name in EXAMPLES}
    draw(
        sweeps,
        lambda row: exponent(row.approximation_error),
        "log10 of the error",
        here / "convergence-error.png",
    )
    draw(sweeps, digits_lost, "digits lost in the coefficients", here / "convergence-cost.png")
    print_rates(sweeps)
    print_best_nodes()
    with warnings.catch_warnings(), mpmath.workdps(40):
        warnings.simplefilter(
            "ignore"
        )  # float64 leaves no correct digit, and AAA does not reach its tolerance
        print_comparison((4, 8, 20), near_center=False)
        print_comparison((2, 4), near_center=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
