"""The content of a file, and its text in whichever encoding it was saved."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeAlias

from ... import limits
from ...errors import InputError, LimitError
from .options import option

Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]

_CHUNK = 2**22
_BYTE_ORDER_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"PK\x03\x04": "an archive (.ods, .npz, .zip) or a damaged workbook",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 5.0 MAT": "a MATLAB file",
    b"%PDF": "a PDF document",
    b"{\\rtf": "rich text",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a\u202c\u2060]")


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name in front of any refusal raised inside."""
    try:
        yield
    except InputError as error:
        joint = ", " if re.match(r"(line|item|row|column) \d+:", str(error)) else ": "
        raise type(error)(f"{_name(source)}{joint}{error}") from None


def _name(source: Source) -> str:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if not isinstance(name, str) or not name:
        return "input"
    if name in ("-", "<stdin>"):
        return "standard input"
    return name if name.isprintable() and len(name) < 300 else repr(name[:300])


def read_content(source: Source) -> str | bytes:
    """Everything in a file, in standard input (``"-"``), or left in an open file."""
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(f'expected a path, "-" or an open file, not {type(source).__name__}')
    try:
        if not isinstance(source, str | os.PathLike):
            return _read_to_limit(source)
        if source == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return _read_to_limit(getattr(sys.stdin, "buffer", sys.stdin))
        if os.path.isdir(source):
            raise InputError("it is a folder, not a file")
        with open(source, "rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            return _read_to_limit(file)
    except InputError:
        raise
    except UnicodeDecodeError as error:
        raise InputError(f"it is not {error.encoding} text; pass its path or open it with 'rb'") from None
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None


def held_in_memory(source: Source) -> Callable[[], IO[Any]]:
    """Gives the file anew at each call, under its own name, although a pipe can be read only once."""
    with naming(source):
        content = read_content(source)

    def reopened() -> IO[Any]:
        file: Any = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
        file.name = _name(source)
        return file

    return reopened


def _read_to_limit(file: IO[Any]) -> str | bytes:
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        _check_size(size)
    return chunks[0][:0].join(chunks) if chunks else ""


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise LimitError(f"it is larger than the limit of {limits.MAX_FILE_BYTES // 2**20} MiB")


def decode(content: str | bytes, encoding: str | None) -> str:
    """The text of a file, without the invisible marks that editors and web pages leave."""
    text = content if isinstance(content, str) else _decode_bytes(content, encoding)
    text = text.rstrip("\x1a")  # DOS's end-of-file mark
    if control := _CONTROL.search(text):
        line = len(text[: control.end()].splitlines())
        raise InputError(
            f"line {line}: this is binary data, not text (it has the character {control[0]!r}); "
            f"if it is text, name its encoding, as in {option('encoding', 'utf-16-le')}"
        )
    return text if text.isascii() else _INVISIBLE.sub("", text)


def _decode_bytes(content: bytes, encoding: str | None) -> str:
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"it is {kind}; save the numbers as CSV, plain text, JSON, .npy or .xlsx")
    encoding = encoding or _wide_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding is None:
            # Numbers are the same in every legacy code page, so a wrong guess can only garble words.
            return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        raise InputError(
            f"it is not valid {encoding} text ({error}); name its encoding, "
            f"as in {option('encoding', 'cp1252')}"
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"{encoding!r} is not a known text encoding") from None


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, from a byte-order mark or from where ASCII characters leave zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    zeros = tuple(2 * head[offset::4].count(0) > len(head[offset::4]) for offset in range(4))
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return patterns.get(zeros)
