"""``exactpade verify``."""

from __future__ import annotations

from ..analysis import verification
from .fitting import Inputs, fitted
from .options import AsJson
from .progress import working
from .verdict import deliver


def verify(inputs: Inputs, as_json: AsJson = False) -> None:
    """Build an interpolant as fit does, and check its properties. The status is 1 if a check fails."""
    with working("verifying"):
        found = verification.verify(fitted(inputs).result)
    deliver(found, as_json)
