"""The records of the file format. Nothing but these classes is ever built from a file.

The names here are stored in users' files. To change one, raise `VERSION` and migrate the older files.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...analysis.spurious.removal import RemovalReport, Step
from ...backends import Ball, Exact, Float64, Multiprecision
from ...backends.multiprecision import Guarded
from ...functions.barycentric import Barycentric
from ...functions.chebyshev import ChebyshevFunction, ChebyshevQuotient
from ...functions.enclosures import Derived, Enclosed, Enclosures
from ...functions.fixed import Fixed
from ...functions.fourier import RealPart
from ...functions.fourier_result import FourierFunction
from ...functions.piecewise import PiecewiseFunction
from ...functions.proven import Proven
from ...functions.quotient import Quotient
from ...functions.recipe import Facts, GivenCoefficients, Outcome, StoredForm
from ...functions.report import Report
from ...functions.results import BarycentricFunction, RationalFunction
from ...methods.barycentric import BarycentricInterpolation, ChosenWeights
from ...methods.chebyshev import ChebyshevInterpolation
from ...methods.fourier import CircleProblem, FourierInterpolation
from ...methods.pade import Pade, PadeType
from ...methods.rational import RationalInterpolation
from ...methods.weights import Weights
from ...problem.chebyshev_sources import ChebyshevFormula, ChebyshevSum
from ...problem.numbers import Numbers
from ...problem.problem import Problem
from ...problem.sources import Coefficients, Formula

FORMAT = "exactpade"
VERSION = 1
RESULTS = (RationalFunction, FourierFunction, PiecewiseFunction)
#: The methods that a `Derived` recipe may name.
STEPS = ("quotient", "reduced", "imaginary_part")


@dataclass(frozen=True)
class Record:
    kind: str
    cls: Any
    #: The attributes, in the constructor's order. In a file they have no leading underscore.
    attributes: tuple[str, ...]

    def build(self, arguments: list[Any]) -> Any:
        return getattr(self.cls, "_of", self.cls)(*arguments)


_PROBLEM = "source center nodes values poles zeros zeros_at_center reciprocal terms notes"
_RECORDS: list[tuple[str, Any, str]] = [
    ("rational function", RationalFunction, "_engine report"),
    ("barycentric function", BarycentricFunction, "_engine report"),
    ("chebyshev function", ChebyshevFunction, "_engine report"),
    ("fourier function", FourierFunction, "_engine report"),
    ("piecewise function", PiecewiseFunction, "pieces _breaks"),
    ("float64", Float64, ""),
    ("multiprecision", Multiprecision, "dps"),
    ("guarded", Guarded, "dps noise_bits"),
    ("exact", Exact, ""),
    ("ball", Ball, "dps"),
    ("quotient", Quotient, "backend center numerator denominator"),
    (
        "barycentric",
        Barycentric,
        "backend center nodes weights samples known_top known_bottom power degenerate cancels_center",
    ),
    ("chebyshev quotient", ChebyshevQuotient, "backend interval center numerator denominator"),
    ("real part", RealPart, "backend numerator denominator"),
    ("fixed", Fixed, "stored backend recipe"),
    ("proven", Proven, "enclosures digits"),
    ("enclosures", Enclosures, "recipe best exact"),
    ("enclosed", Enclosed, "outcome bits loss zero_bound"),
    ("outcome", Outcome, "form facts"),
    ("report", Report, "_recipe _engine _facts"),
    ("removal report", RemovalReport, "_recipe _engine _facts steps"),
    ("step", Step, "position node pole artefact"),
    ("facts", Facts, "rank order missed notes shortfalls undecided singular safe_digits"),
    ("rational fit", RationalInterpolation, "problem method p q"),
    ("barycentric fit", BarycentricInterpolation, "problem method"),
    ("chosen weights", ChosenWeights, "problem method weights"),
    ("pade", Pade, "problem method p q"),
    ("pade type", PadeType, "problem method denominator"),
    ("chebyshev fit", ChebyshevInterpolation, "problem method p q interval"),
    ("fourier fit", FourierInterpolation, "in_z"),
    ("given coefficients", GivenCoefficients, "numerator denominator center"),
    ("stored form", StoredForm, "form flags"),
    ("derived", Derived, "parent step"),
    ("weights", Weights, "name blend own"),
    ("problem", Problem, _PROBLEM),
    ("circle problem", CircleProblem, f"{_PROBLEM} parts estimator"),
    ("coefficients", Coefficients, "numbers"),
    ("formula", Formula, "tree"),
    ("chebyshev formula", ChebyshevFormula, "tree middle radius"),
    ("chebyshev sum", ChebyshevSum, "numbers middle radius"),
    ("numbers", Numbers, "argument items"),
]
BY_KIND = {kind: Record(kind, cls, tuple(names.split())) for kind, cls, names in _RECORDS}
BY_CLASS = {record.cls: record for record in BY_KIND.values()}
