"""What a result's `condition`, `singular_values` and `sensitivity` are read from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..errors import NotApplicableError
from ..formulas.expressions import Origin
from ..formulas.numbers import Numbers
from .linear_recipe import LinearRecipe
from .sensitivity import Sensitivity, sensitivities
from .system_matrix import SystemMatrix


@dataclass(frozen=True)
class Conditioning:
    recipe: LinearRecipe

    def __post_init__(self) -> None:
        if self.recipe.origin & Origin.PARAMETER:
            raise NotApplicableError("the data have free symbols, so their conditioning is not a number")

    def condition(self, scaling: str = "none") -> Any:
        return SystemMatrix(self.recipe, scaling).condition()

    def singular_values(self, scaling: str = "none") -> tuple[Any, ...]:
        return SystemMatrix(self.recipe, scaling).singular_values()

    def sensitivities(self, points: Numbers) -> list[Sensitivity]:
        return sensitivities(self.recipe.stabilised().without_radii(), points)
