"""``exactpade fit``."""

from __future__ import annotations

from .fitting import Inputs, fitted
from .outputs import Outputs


def fit(inputs: Inputs, outputs: Outputs) -> None:
    """Build an interpolant, and print its coefficients, roots and report."""
    with outputs.working("fitting", reads=inputs.files):
        result, samples = fitted(inputs)
    outputs.deliver(result, samples=samples)
