"""Approximants from a series alone: Padé's, its robust form, and those with a given denominator."""

import importlib
from typing import Any

from .approximant import Pade
from .given_denominator import PadeType, pade_type

__all__ = ["Pade", "PadeType", "pade_type"]


def __getattr__(name: str) -> Any:
    if name != "pade":
        raise AttributeError(name)
    return importlib.import_module(".call", __name__).pade
