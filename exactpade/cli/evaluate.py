"""``exactpade eval``."""

from __future__ import annotations

from typing import Annotated

from typer import Argument

import exactpade as ep

from .outputs import Outputs


def evaluate(
    file: Annotated[str, Argument(metavar="FILE", help="A file from fit --save or ep.save.")],
    outputs: Outputs,
) -> None:
    """Evaluate a saved result; without --at, describe it."""
    with outputs.working("loading", reads={"FILE": file}):
        result = ep.load(file)
    outputs.deliver(result, values_only=bool(outputs.points))
