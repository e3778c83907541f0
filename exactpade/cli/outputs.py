"""What a command does with a result once it has it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from typer import Option

import exactpade as ep

from ..errors import InputError
from . import summary
from .arguments import check_outputs, number_list
from .options import AsJson, PlotFile, _option
from .progress import working


@dataclass(frozen=True)
class Outputs:
    """The options of every command that gives a function."""

    at: Annotated[
        list[str] | None, _option("--at", "LIST", "Where to evaluate: numbers, or a family of nodes.")
    ] = None
    as_json: AsJson = False
    language: Annotated[
        str | None,
        _option("--format", "LANGUAGE", "Print only the function: latex, python, c, fortran or mathematica."),
    ] = None
    plot: PlotFile = None
    save: Annotated[
        str | None, _option("--save", "FILE", "Store the result as JSON, for eval or ep.load.")
    ] = None
    progress: Annotated[
        bool | None,
        Option(
            "--progress/--no-progress",
            help="Show each stage on stderr; by default, only on a terminal.",
            show_default=False,
        ),
    ] = None

    @cached_property
    def points(self) -> list[Any]:
        return number_list(self.at, "--at")

    @contextmanager
    def working(self, task: str, *, reads: Mapping[str, str | None]) -> Iterator[None]:
        """Around the computation. The options are checked first, so that no long fit is lost to a slip.

        `reads` has the command's input files by their options; no output may overwrite one.
        """
        if (self.points or self.as_json) and self.language is not None:
            raise InputError("--format prints the function alone, so it cannot go with --json or --at")
        if self.language is not None:
            from ..io.source_code.routines import check_language

            check_language(self.language)
        check_outputs({"--save": self.save, "--plot": self.plot}, reads)
        with working(task, self.progress):
            yield

    def deliver(self, result: Any, *, samples: Any = None, values_only: bool = False) -> None:
        """Save, print and plot. `samples` are those that were read from a file, if any."""
        if self.save is not None:
            ep.save(result, self.save)
        with working("computing the output", self.progress):
            if self.language is not None:
                text = ep.to_source(result, self.language).rstrip("\n")
            else:
                text = (summary.as_json if self.as_json else summary.as_text)(
                    result, self.points, values_only
                )
        print(text)
        if self.plot is not None:
            from ..io.plots import save_plot

            save_plot(result, self.plot, labels=samples.labels if samples else (None, None))
