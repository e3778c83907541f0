"""Many nodes are taken a block at a time, so that least squares never builds its whole matrix."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ...backends import Backend
from ...backends.linear import System
from ...problem.problem import Data


def _rows_at_a_time(backend: Backend | type[Backend], unknowns: int) -> int:
    return max(backend.block_rows, 2 * unknowns)


def entries_of_a_block(unknowns: int) -> int:
    return _rows_at_a_time(Backend, unknowns) * unknowns


def by_blocks(
    backend: Backend, data: Data, of_nodes: Callable[[Backend, Data], System], unknowns: int
) -> System:
    """``of_nodes(backend, data)``, or for many nodes a few rows that have the same rank and solution."""
    step, count = _rows_at_a_time(backend, unknowns), len(data.nodes)
    if count <= step:
        return of_nodes(backend, data)
    blocks = (slice(at, at + step) for at in range(0, count, step))
    parts = (
        replace(data, nodes=data.nodes[x], offsets=data.offsets[x], values=data.values[x]) for x in blocks
    )
    return backend.condensed(of_nodes(backend, part) for part in parts)
