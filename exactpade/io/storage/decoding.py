"""JSON data as a result. Only the schema's classes and the formula grammar's operations are built."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...backends import Backend, values
from ...backends.multiprecision import to_mpmath
from ...engines.refinement import DerivedRecipe, Refiner
from ...errors import InputError, excerpt
from ...formulas import expressions as ex
from ...formulas.expressions import Expr, Origin
from ...formulas.scalars import to_user
from ...results.report import Report
from .schema import BY_KIND, STEPS


class CustomBackendError(InputError):
    """The file is sound, but its backend is the user's own."""


class Decoder:
    def __init__(self, expressions: list[dict[str, Any]], version: int, custom: Backend | None) -> None:
        self._version, self._custom = version, custom
        self._shared: dict[int, Any] = {}
        self._expressions: list[Expr] = []
        for row in expressions:
            self._expressions.append(self._expression(row))

    def _expression(self, row: dict[str, Any]) -> Expr:
        origin = int(row.get("origin", 0))
        match row:
            case {"op": "pi"}:
                return Expr("pi", origin=origin)
            case {"op": "variable", "value": str(name)}:
                return ex.variable(name)
            case {"op": "ball", "value": value}:
                return ex.ball(values.decode(value), origin)
            case {"op": "number" | "symbolic" as op, "value": value}:
                return Expr(op, value=values.decode(value), origin=origin)
        return ex.operation(row["op"], [self._expressions[at] for at in row["of"]], origin)

    def decode(self, data: Any, backend: Any = None) -> Any:
        """`backend` is that of the form whose field this is."""
        if data is None or isinstance(data, bool | int | str):
            return data
        if isinstance(data, list):
            return tuple(map(self.decode, data))
        match data:
            case {"number": value}:
                return ex.number(values.decode(value))
            case {"expression": int(row)}:
                return self._expressions[row]
            case {"constant": tree}:
                return to_user(self.decode(tree))
            case {"float": str(text)}:
                return float(text)
            case {"floats": list(real), "imaginary": list(imaginary)}:
                return np.array([complex(float(x), float(y)) for x, y in zip(real, imaginary, strict=True)])
            case {"floats": list(real)}:
                return np.array(list(map(float, real)))
            case {"elements": list(elements)}:
                with backend.context():
                    return backend.convert_all(map(values.decode, elements))
            case {"encoded": ball}:
                return values.encode(values.decode(ball))
            case {"custom backend": str(name), "bits": bits}:
                if self._custom is None or (self._custom.name, self._custom.bits) != (name, bits):
                    raise CustomBackendError(
                        f"it was saved in the backend {excerpt(name)}; pass that as backend="
                    )
                return self._custom
            case {"same as": int(key)}:
                return self._shared[key]
        return self._record(data)

    def _record(self, data: dict[str, Any]) -> Any:
        record = BY_KIND[data["kind"]]
        backend = self.decode(data.get("backend"))
        keys = [key for key in record.attributes if key in data]  # older files lack some
        built = record.build(
            {key: backend if key == "backend" else self.decode(data[key], backend) for key in keys}
        )
        if isinstance(built, DerivedRecipe) and built.step not in STEPS:
            raise InputError(f"unknown step {excerpt(str(built.step))}")
        if isinstance(built, Report):
            vars(built)["digits"] = self.decode(data["digits"])
            if "residual" in data:
                vars(built)["residual"] = to_mpmath(
                    values.accurate_ball(values.decode(data["residual"]), 53), 53
                )
        if isinstance(built, Refiner) and self._version == 1:
            _distrust_plain_zeros(built)
        if "id" in data:
            self._shared[data["id"]] = built
        return built


def _distrust_plain_zeros(refiner: Refiner) -> None:
    """Version 1 stored 0 for a coefficient that is only bounded. Such a form is computed anew when needed."""
    best = refiner.best
    if best is not None and best.zero_bound is not None and not refiner.recipe.origin & Origin.BALL:
        refiner.best = replace(best, bits=0)
