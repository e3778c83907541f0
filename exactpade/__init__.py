"""Padé-type rational and barycentric interpolants in four arithmetics.

An answer is right, or it says that it may not be.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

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

if TYPE_CHECKING:
    from . import nodes
    from .analysis.error_bound import error_bound
    from .analysis.proof import prove
    from .analysis.spurious import Disc, Rectangle, remove_poles, spurious_poles
    from .analysis.study import Study, study
    from .analysis.verification import verify
    from .applications import laplace
    from .applications.extrapolation import extrapolate
    from .applications.piecewise import piecewise
    from .backends import Backend, Ball, Exact, Float64, Multiprecision, RoundedBackend
    from .functions.chebyshev import ChebyshevFunction
    from .functions.fourier_result import FourierFunction
    from .functions.piecewise import PiecewiseFunction
    from .functions.results import BarycentricFunction, RationalFunction
    from .io.plots import plot
    from .io.source_code import to_source
    from .io.storage import load, save
    from .io.tables import read_samples, read_series
    from .methods.barycentric import barycentric
    from .methods.biorthogonal import biorthogonal
    from .methods.chebyshev import chebyshev
    from .methods.fourier import fourier
    from .methods.pade import pade, pade_type
    from .methods.rational import rational

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "Backend",
    "Ball",
    "BarycentricFunction",
    "ChebyshevFunction",
    "Disc",
    "Exact",
    "ExactPadeError",
    "ExactPadeWarning",
    "Float64",
    "FourierFunction",
    "InputError",
    "LimitError",
    "Multiprecision",
    "NotApplicableError",
    "PiecewiseFunction",
    "PrecisionError",
    "RationalFunction",
    "Rectangle",
    "RoundedBackend",
    "Study",
    "UnattainedWarning",
    "barycentric",
    "biorthogonal",
    "chebyshev",
    "error_bound",
    "extrapolate",
    "fourier",
    "laplace",
    "load",
    "nodes",
    "pade",
    "pade_type",
    "piecewise",
    "plot",
    "prove",
    "rational",
    "read_samples",
    "read_series",
    "remove_poles",
    "save",
    "spurious_poles",
    "study",
    "to_source",
    "verify",
]

# Each name is imported when first used, so that a fit does not wait for plots, studies or SymPy.
_MODULES = {"nodes": "nodes", "laplace": "applications.laplace"}
_HOMES = {
    "analysis.error_bound": "error_bound",
    "analysis.proof": "prove",
    "analysis.spurious": "Disc Rectangle remove_poles spurious_poles",
    "analysis.study": "Study study",
    "analysis.verification": "verify",
    "applications.extrapolation": "extrapolate",
    "applications.piecewise": "piecewise",
    "backends": "Backend Ball Exact Float64 Multiprecision RoundedBackend",
    "functions.chebyshev": "ChebyshevFunction",
    "functions.fourier_result": "FourierFunction",
    "functions.piecewise": "PiecewiseFunction",
    "functions.results": "BarycentricFunction RationalFunction",
    "io.plots": "plot",
    "io.source_code": "to_source",
    "io.storage": "load save",
    "io.tables": "read_samples read_series",
    "methods.barycentric": "barycentric",
    "methods.biorthogonal": "biorthogonal",
    "methods.chebyshev": "chebyshev",
    "methods.fourier": "fourier",
    "methods.pade": "pade pade_type",
    "methods.rational": "rational",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return _import_module(f".{_MODULES[name]}", __name__)
        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(_import_module(f".{home}", __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
