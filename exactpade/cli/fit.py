"""``exactpade fit``."""

from __future__ import annotations

from .fitting import Inputs, fitted
from .outputs import Outputs


def fit(inputs: Inputs, outputs: Outputs) -> None:
    """Build a Padé approximant or an interpolant."""
    with outputs.working("fitting", reads=inputs.files):
        result, samples = fitted(inputs)
    outputs.deliver(result, samples=samples)
