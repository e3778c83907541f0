"""What `fit` and `eval` do with a result once they have it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import exactpade as ep

from ..errors import InputError
from . import summary
from .arguments import check_outputs
from .progress import working


@dataclass(frozen=True)
class Delivery:
    """It is checked as it is made, so that no long fit is lost to a slip in these options."""

    points: list[Any]
    as_json: bool
    language: str | None
    plot: str | None
    save: str | None = None

    def __post_init__(self) -> None:
        if self.language is not None:
            from ..io.source_code.routines import check_language

            check_language(self.language)
            if self.as_json or self.points:
                raise InputError("--format prints the function alone, so it cannot go with --json or --at")
        check_outputs({"--save": self.save, "--plot": self.plot})

    def deliver(self, result: Any, *, values_only: bool = False) -> None:
        if self.save is not None:
            ep.save(result, self.save)
        with working("computing the output"):
            if self.language is not None:
                text = ep.to_source(result, self.language).rstrip("\n")
            else:
                text = (summary.as_json if self.as_json else summary.as_text)(
                    result, self.points, values_only
                )
        print(text)
        if self.plot is not None:
            from ..io.plots import save_plot

            save_plot(result, self.plot)
