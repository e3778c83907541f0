"""Where Matplotlib is imported, figures are made, and image files are written."""

from __future__ import annotations

import os
from importlib import import_module
from io import BytesIO
from typing import Any

from ...atomic import as_path, write_atomically
from ...errors import InputError, NotApplicableError

#: Keeps Matplotlib from reading users' text as mathtext or TeX.
PLAIN_TEXT = {"parse_math": False, "usetex": False}
_LONGEST_TITLE = 90
_DOTS_PER_INCH = 120


def matplotlib_module(name: str) -> Any:
    try:
        return import_module(f"matplotlib.{name}")
    except ImportError:
        raise NotApplicableError('a figure needs Matplotlib: pip install "exactpade[plot]"') from None


def new_figure(size: tuple[float, float], title: str | None = None, *, in_pyplot: bool = False) -> Any:
    """A figure that pyplot does not know of needs no display, and no closing."""
    make = matplotlib_module("pyplot").figure if in_pyplot else matplotlib_module("figure").Figure
    figure = make(figsize=size, layout="constrained")
    if title:
        figure.suptitle(shortened(title), **PLAIN_TEXT)
    return figure


def shortened(title: str) -> str:
    return title if len(title) <= _LONGEST_TITLE else title[:_LONGEST_TITLE] + "..."


def image_format(path: str | os.PathLike[str]) -> str:
    """The format that a file's ending names. Call it before a long computation, to refuse early."""
    ending = as_path(path).suffix.removeprefix(".").lower()
    known = matplotlib_module("backend_bases").FigureCanvasBase.get_supported_filetypes()
    if ending not in known:
        raise InputError(f"{path}: the name must end in an image format: .{', .'.join(sorted(known))}")
    return ending


def save_figure(figure: Any, path: str | os.PathLike[str]) -> None:
    """If this fails, whatever was at `path` is still there."""
    ending, image = image_format(path), BytesIO()
    try:
        figure.savefig(image, format=ending, dpi=_DOTS_PER_INCH)
    except (RuntimeError, ValueError, OSError) as error:  # some formats need TeX or a codec
        raise NotApplicableError(f"{path}: Matplotlib cannot write this image: {error}") from None
    write_atomically(path, image.getvalue())
