"""The file that holds a study's finished rows."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..atomic import write_atomically
from ..errors import InputError, LimitError, excerpt
from ..limits import MAX_FILE_BYTES
from . import records
from .plan import Plan
from .rows import Cell, Row

_WRITERS: dict[str, Any] = {
    ".json": records.as_json,
    ".jsonl": records.as_json_lines,
    ".ndjson": records.as_json_lines,
}


class Checkpoint:
    """The file is replaced as a whole, so it is complete and in order at every moment."""

    def __init__(self, plan: Plan, path: Any) -> None:
        if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
            raise InputError(f"out must be a path, not {excerpt(repr(path))}")
        self._plan, self._name = plan, os.fsdecode(path)
        self._path = Path(os.path.realpath(self._name))
        self._write = _WRITERS.get(Path(self._name).suffix.lower(), records.as_csv)
        self._records: dict[Cell, records.Record | None] = dict.fromkeys(plan.cells())

    def resume(self) -> dict[Cell, Row]:
        """The rows so far that the plan asks for. The others stay in the file.

        It is written back at once, to show before any work that it can be written.
        """
        try:
            stored = self._read()
        except InputError as error:
            raise type(error)(
                f"{self._name}: {error}; it was left as it is, so choose another file"
            ) from None
        rows = {cell: stored[cell][0] for cell in self._records if cell in stored}
        self._records |= {cell: record for cell, (_, record) in stored.items()}
        self._records = dict(sorted(self._records.items(), key=lambda item: item[0].degree))
        self.add(())
        return rows

    def _read(self) -> dict[Cell, tuple[Row, records.Record]]:
        try:
            if not self._path.exists():
                return {}
            if not self._path.is_file():
                raise InputError("it is not a regular file")
            if self._path.stat().st_size > MAX_FILE_BYTES:
                raise LimitError(f"it is beyond the limit of {MAX_FILE_BYTES >> 20} MiB")
            with self._path.open("r+b") as file:  # replacing it must not get round its permissions
                data = file.read()
            text = data.decode(json.detect_encoding(data))
        except OSError as error:
            raise InputError(str(error.strerror)) from None
        except UnicodeDecodeError:
            raise InputError("it is not text in UTF-8") from None
        return records.read_rows(self._plan, text)

    def add(self, rows: Iterable[Row]) -> None:
        self._records |= {row.cell: records.record_of(self._plan, row) for row in rows}
        text = self._write([record for record in self._records.values() if record])
        write_atomically(self._name, text.encode(errors="backslashreplace"))
