"""What a column's name says about its content."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

NODE, VALUE, POWER, LABEL, NOTE, SIGMA = "node", "value", "power", "label", "note", "sigma"

_WORDS = {
    NODE: "t x z τ tau θ theta ω omega node point time freq frequency abscissa argument input"
    " zeit temps tiempo",
    VALUE: "f y c a value val function ordinate output ft fx fz coefficient coeff coef cn ck ci an ak ai"
    " wert valeur valor",
    POWER: "n k i j m index idx power exponent degree order",
    LABEL: "# id no nr row unnamed",
    NOTE: "note comment remark label name description",
}
_KINDS = {word + end: kind for kind, words in _WORDS.items() for word in words.split() for end in ("", "s")}
del _KINDS["as"], _KINDS["is"], _KINDS["ms"], _KINDS["ns"], _KINDS["ans"]
_PARTS = {"re": "re", "real": "re", "im": "im", "imag": "im", "imaginary": "im"}
_JOINED_PART = re.compile(r"(re|im|real|imag)([txzfyca])|([txzfyca])(re|im|real|imag)|([txzfy])([ri])")
_FUNCTION_OF = re.compile(r"(?<=\w)[(\[](?:\w[+*/^-])*+[txzsnk](?:[+*/^-]\w)*+[)\]]")
_UNIT = re.compile(r"\s[(\[/].*|\[.*")
_ERROR_BAR = re.compile(r"\b[fyg]?(?:sigma|σ|err|error|uncertainty|unc|std|stdev|stddev|stderr|sd)s?\b")
#: The other words that the name of a plain, absolute error bar may have.
_BAR_WORDS = "1 abs absolute bar bars dev deviation f g in of on stat standard value y"
_PART_WORD = re.compile(r"(?<![^\W_])(?:re|im|real|imag|imaginary)(?![^\W_])(?: part(?: of)?)?", re.I)


class Name(NamedTuple):
    """A column's name taken apart: Re f(t) has the stem f, the kind VALUE and the part "re"."""

    stem: str
    kind: str | None
    part: str | None
    is_subscripted: bool = False  # in xi and x_i, the i may be a subscript or mean "imaginary"

    @property
    def is_known(self) -> bool:
        return bool(self.kind or self.part)

    @property
    def may_be_error_bar(self) -> bool:
        """It is no `kind`, since a column named sigma may as well hold a stress or a conductivity."""
        return bool(_ERROR_BAR.search(self.stem))


def folded(name: str) -> str:
    """The form in which two spellings of a name are compared."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def is_plain_error_bar(heading: str, of: str) -> bool:
    """Whether a name and its unit mean the absolute error of the values with the heading `of`.

    A relative error, a squared one or one in another unit has a word that the values' heading lacks.
    """
    words, allowed = (set(re.findall(r"[^\W_]+|%", folded(text))) for text in (heading, of))
    return all(map(_ERROR_BAR.fullmatch, words.difference(allowed, _PARTS, _BAR_WORDS.split())))


def without_part(name: str) -> str:
    """The name of a complex quantity from that of its real or imaginary part: Z (ohm) from Re(Z) (ohm)."""
    rest, count = _PART_WORD.subn("", name, count=1)
    if not count:
        return parse_name(name).stem
    if name[0] != rest[:1] and rest.startswith(("(", "[")):
        rest = re.sub(r"^[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]", r"\1", rest)
    return " ".join(re.sub(r"[_.]+(?=\s|$)|\(\)", "", rest).split()).strip("_.- ")


def parse_name(name: str) -> Name:
    text = folded(name[:200])
    words = re.findall(r"[^\W_]+|#", text)
    part = next((_PARTS[word] for word in words if word in _PARTS), None)
    if any(re.fullmatch("[kmgt]?hz", word) for word in words):  # there f is a frequency
        return Name("frequency", NODE, part)
    if part is None:
        words = re.findall(r"[^\W_]+|#", _UNIT.sub("", text))
    words = [word for word in words if word not in _PARTS and not (part and word in ("part", "of"))]
    if not words:
        return Name("", None if part or text else LABEL, part)
    if part is None and (joined := _JOINED_PART.fullmatch("".join(words))):
        part = "re" if (joined[1] or joined[4] or joined[6]).startswith("r") else "im"
        stem = joined[2] or joined[3] or joined[5]
        return Name(stem, _KINDS[stem], part, is_subscripted=joined[6] == "i")
    kind = _KINDS.get(words[0])
    if kind is None and _FUNCTION_OF.search(re.sub(r"^(?:re|im)\w*+", "", text) if part else text):
        kind = VALUE
    elif len(words) > 1 and " " in _UNIT.sub("", text) and not part and kind != LABEL:
        kind = kind if _KINDS.get(words[1]) in (kind, VALUE) else None  # "x values", but not "a title"
    return Name(" ".join(words), kind, part)
