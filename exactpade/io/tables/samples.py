"""Nodes and values from a file."""

from __future__ import annotations

from typing import Any

from ...errors import InputError
from .load import load_table
from .names import LABEL, NODE, NOTE, POWER, VALUE, Name, parse_name
from .options import Options, option
from .selection import (
    Columns,
    Scheme,
    Selection,
    describe,
    read_selection,
    select,
    uneven_row_error,
)
from .source import Source, naming
from .table import Table

_SCHEME = Scheme(
    orders={
        2: [(NODE, "re"), (VALUE, "re")],
        3: [(NODE, "re"), (VALUE, "re"), (VALUE, "im")],
        4: [(NODE, "re"), (NODE, "im"), (VALUE, "re"), (VALUE, "im")],
    },
    required=(NODE, VALUE),
    usage=f"say which hold the nodes t and the values f, as in {option('columns', 't=1,f=2')} "
    f"or {option('columns', 't=1,f.re=2,f.im=3')}",
)


def read_samples(
    path: Source,
    columns: Columns | None = None,
    *,
    layout: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: int | None = None,
) -> tuple[Any, Any]:
    """Read nodes and values from a table, a bracketed list, JSON or ``.npy``, losing no digit.

    Parameters
    ----------
    path
        A path, ``"-"`` for standard input, or an open file.
    columns
        Column numbers (from 1) or header names, nodes first: ``"1,3"``, ``"time,signal"``. Or a role for
        each column in turn, ``"_,f,t"``; or both, ``"t=1,f.re=3,f.im=4"``. By default the header decides;
        with no header, two columns are t, f and four are Re t, Im t, Re f, Im f.
    layout
        ``"rows"`` if the nodes are one row and the values another.
    delimiter, decimal, encoding
        The mark between cells (or ``"tab"``, ``"space"``), the decimal mark and the text encoding.
        Each is detected by default.
    skip
        The number of lines to leave out at the top.

    Returns
    -------
    nodes, values
        Lists of `Fraction`, or of `ComplexPair` where a number is complex; NumPy arrays for ``.npy``.

    Raises
    ------
    InputError
        If the file is unreadable, damaged or ambiguous. The message names the option that settles it.

    Examples
    --------
    >>> import io
    >>> read_samples(io.StringIO("f;t\\n1/3;0,5\\n"))
    ([Fraction(1, 2)], [Fraction(1, 3)])
    """
    options = Options(layout, delimiter, decimal, encoding, skip)
    if layout == "list":
        raise InputError('the layout of samples must be "columns" or "rows"')
    with naming(path):
        table = load_table(path, options)
        chosen = _detect(table) if columns is None else select(table, columns, _SCHEME)
        numbers = read_selection(table, chosen, decimal)
    return numbers[NODE], numbers[VALUE]


def _detect(table: Table) -> Selection:
    filled = table.filled_columns()
    chosen = None
    if table.header:
        chosen = _from_header(table, filled)
    elif (row := table.uneven_row()) is not None:
        raise uneven_row_error(table, row)
    elif len(filled) in (2, 4):
        chosen = _SCHEME.selection(_SCHEME.orders[len(filled)], filled)
    if chosen is not None:
        return chosen
    if len(filled) == 1:
        advice = "if it has more, name the mark between them with delimiter= / --delimiter"
        raise InputError(f"{table.where(0)}: samples need nodes and values, but it has 1 column; {advice}")
    in_rows = f"; if each is a row, pass {option('layout', 'rows')}" * (2 <= len(table.places) <= 4)
    raise InputError(
        f"{table.where(0)}: cannot tell what its {describe(table)} are; {_SCHEME.usage}{in_rows}"
    )


def _from_header(table: Table, filled: list[int]) -> Selection | None:
    names = {index: parse_name(table.name(index)) for index in filled}
    stems = [name.stem for name in names.values()]
    if stems in (["x", "y", "u", "v"], ["x", "y", "", ""]) and names[filled[2]].part != "im":
        return _SCHEME.selection(_SCHEME.orders[4], filled)  # f(x + iy) = u + iv
    quantities = _quantities(names)
    for spare in (NOTE, LABEL, POWER):
        kept = [(name, parts) for name, parts in quantities if name.kind != spare]
        is_counter = spare == NOTE or all(
            _counts(table, parts) for name, parts in quantities if name.kind == spare
        )
        # Beside one other unknown column, an n may well be the nodes.
        if len(kept) >= 2 and is_counter and (spare != POWER or NODE in (name.kind for name, _ in kept)):
            quantities = kept
    if len(quantities) != 2:
        return None
    (first, _), (second, _) = quantities
    if first.kind == VALUE and second.kind == NODE:
        quantities.reverse()
    elif _may_be_reversed(first, second):
        return None
    kinds = zip((NODE, VALUE), quantities, strict=True)
    chosen = {(kind, part): index for kind, (_, parts) in kinds for part, index in parts.items()}
    return _SCHEME.selection(list(chosen), chosen.values())


def _quantities(names: dict[int, Name]) -> list[tuple[Name, dict[str, int]]]:
    """The columns, with each real part beside its imaginary part."""
    quantities: list[tuple[Name, dict[str, int]]] = []
    unpaired: dict[str, dict[str, int]] = {}
    for index, name in names.items():
        part = name.part or "re"
        parts = unpaired.pop(name.stem, None)
        if parts is not None and part not in parts:
            parts[part] = index
        else:
            unpaired[name.stem] = {part: index}
            quantities.append((name, unpaired[name.stem]))
    # x_i and f_i are subscripts when no real part is beside them.
    return [
        (name, {"re": parts["im"]} if name.is_subscripted and parts.keys() == {"im"} else parts)
        for name, parts in quantities
    ]


def _counts(table: Table, parts: dict[str, int]) -> bool:
    """Whether a column can be an index: whole numbers or labels, not measurements."""
    return all("." not in str(cell).removesuffix(".0") for cell in table.column(next(iter(parts.values()))))


def _may_be_reversed(first: Name, second: Name) -> bool:
    if first.kind == second.kind:
        return second.kind == NODE and second.stem in ("t", "time")
    return first.kind == VALUE or second.kind == NODE or second.stem == "n"
