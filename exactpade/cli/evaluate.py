"""``exactpade eval``."""

from __future__ import annotations

from typing import Annotated

from typer import Argument

import exactpade as ep

from .arguments import number_list
from .delivery import Delivery
from .options import AsJson, At, PlotFile, SourceFormat
from .progress import working


def evaluate(
    file: Annotated[str, Argument(metavar="FILE", help="A file from fit --save or ep.save.")],
    at: At = None,
    as_json: AsJson = False,
    language: SourceFormat = None,
    plot: PlotFile = None,
) -> None:
    """Evaluate a saved result; without --at, describe it."""
    delivery = Delivery(number_list(at, "--at"), as_json, language, plot)
    with working("loading"):
        result = ep.load(file)
    delivery.deliver(result, values_only=bool(delivery.points))
