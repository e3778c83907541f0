"""``exactpade fit``."""

from __future__ import annotations

from . import summary
from .arguments import number_list
from .fitting import fitted
from .options import AsJson, At, Inputs, takes_inputs
from .progress import working


@takes_inputs
def fit(inputs: Inputs, at: At = None, as_json: AsJson = False) -> None:
    """Build an interpolant, and print its coefficients, poles, zeros and report."""
    points = number_list(at, "--at")
    with working("fitting"):
        result = fitted(inputs).result
        text = summary.as_json(result, points) if as_json else summary.as_text(result, points)
    print(text)
