"""``exactpade fit``."""

from __future__ import annotations

from .arguments import number_list
from .delivery import Delivery
from .fitting import fitted
from .options import AsJson, At, Inputs, PlotFile, SaveFile, SourceFormat, takes_inputs
from .progress import working


@takes_inputs
def fit(
    inputs: Inputs,
    at: At = None,
    as_json: AsJson = False,
    language: SourceFormat = None,
    plot: PlotFile = None,
    save: SaveFile = None,
) -> None:
    """Build an interpolant, and print its coefficients, roots and report."""
    delivery = Delivery(number_list(at, "--at"), as_json, language, plot, save)
    with working("fitting"):
        result = fitted(inputs).result
    delivery.deliver(result)
