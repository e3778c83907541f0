"""What a result's `condition`, `singular_values` and `sensitivity` are read from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..errors import NotApplicableError
from ..problem.expressions import Origin
from ..problem.numbers import Numbers
from .sensitivity import Sensitivity, sensitivities
from .system_matrix import SystemMatrix

if TYPE_CHECKING:
    from .construction import Construction


@dataclass(frozen=True)
class Conditioning:
    construction: Construction

    def __post_init__(self) -> None:
        if self.construction.origin & Origin.PARAMETER:
            raise NotApplicableError("the data have free symbols, so their conditioning is not a number")

    def condition(self, scaling: str = "none") -> Any:
        return SystemMatrix(self.construction, scaling).condition()

    def singular_values(self, scaling: str = "none") -> tuple[Any, ...]:
        return SystemMatrix(self.construction, scaling).singular_values()

    def sensitivities(self, points: Numbers) -> list[Sensitivity]:
        return sensitivities(self.construction.stabilised().without_radii(), points)
