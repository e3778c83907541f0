"""Padé-type rational and barycentric interpolants in four arithmetics.

An answer is right, or it says that it may not be.
"""

from importlib import import_module
from typing import Any

from . import nodes
from .backends import Backend, Ball, Exact, Float64, Multiprecision, RoundedBackend
from .errors import (
    AccuracyWarning,
    ExactPadeError,
    ExactPadeWarning,
    InputError,
    LimitError,
    NotApplicableError,
    PrecisionError,
    UnattainedWarning,
)
from .functions.results import BarycentricFunction, RationalFunction
from .io.tables import read_samples, read_series
from .methods.barycentric import barycentric
from .methods.pade import pade, pade_type
from .methods.rational import rational

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "Backend",
    "Ball",
    "BarycentricFunction",
    "Exact",
    "ExactPadeError",
    "ExactPadeWarning",
    "Float64",
    "InputError",
    "LimitError",
    "Multiprecision",
    "NotApplicableError",
    "PrecisionError",
    "RationalFunction",
    "RoundedBackend",
    "UnattainedWarning",
    "barycentric",
    "nodes",
    "pade",
    "pade_type",
    "rational",
    "read_samples",
    "read_series",
]

_LAZY = {
    "biorthogonal": "methods.biorthogonal",
    "verify": "analysis.verification",
    "prove": "analysis.proof",
    "chebyshev": "methods.chebyshev",
    "fourier": "methods.fourier",
    "piecewise": "applications.piecewise",
    "spurious_poles": "analysis.spurious",
    "remove_poles": "analysis.spurious",
    "error_bound": "analysis.error_bound",
    "extrapolate": "applications.extrapolation",
    "laplace": "applications.laplace",
    "study": "analysis.study",
    "plot": "io.plots",
    "to_source": "io.source_code",
    "save": "io.storage",
    "load": "io.storage",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(f".{_LAZY[name]}", __name__)
    return module if name == "laplace" else getattr(module, name)
