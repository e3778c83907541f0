"""Writes a file whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from pathlib import Path

from .errors import InputError, excerpt


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
        raise InputError(f"path must be the name of a file, not {excerpt(repr(path))}")
    return Path(path)


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """If this fails or is interrupted, whatever was at `path` is still there."""
    target = Path(os.path.realpath(as_path(path)))  # a symbolic link stays one
    draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.part")
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be written: it is not a regular file")
        with draft.open("xb") as file:
            try:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
                file.close()
                if target.exists():
                    shutil.copymode(target, draft)
                os.replace(draft, target)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
