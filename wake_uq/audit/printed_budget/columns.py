"""The columns of a printed budget, known by their headers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from wake_uq.audit.printed_budget.numbers import Span, plain, read_spans
from wake_uq.errors import InputError
from wake_uq.formats.wording import shortened

_SCALE = re.compile(r"[x×*·]?\s*(?:(?<![\d.])10(?:\^[({]?|(?=-))|(?<![\d.])1e)([+-]?\d{1,2})")
_BRACKETS = re.compile(r"\[[^\]]*\]|\([^)]*\)")
_CONFIDENCE = re.compile(r"9[59]\s*%")
_PERCENT = re.compile(r"%|per ?cent|\bpct\b")

BIAS = r"\bbias|systematic|^b ?[xr]?$"
PRECISION = r"precision|random|^p ?[xr]?$"
SHARE = r"share|\bindex\b|fraction|proportion|importance|\bupc\b|[σ∑]"
_SENSITIVITY = r"sensitiv|coefficient|derivative|^∂|^d\w+/d\w+$|^(θ|theta|c) ?[xi]?$"
_PRODUCT = r"contribution|product|^(θ|theta).*[bpu]|^[bpu].*(θ|theta)|^\|?c ?i?\|? ?[*·×x]? ?u ?i?\b"


@dataclass
class Column:
    """A header and its cells. `place` names a cell for a message, and `sign` turns the header's power of ten."""

    header: str
    cells: list[str]
    place: Callable[[int], str]
    decimal_comma: bool
    sign: int = 1
    _spans: list[Span | None] = field(default_factory=list)

    @property
    def words(self) -> str:
        return words_of(self.header)

    @property
    def name(self) -> str:
        return name_of(self.header)

    @property
    def is_percent(self) -> bool:
        filled = [cell for cell in self.cells if re.search(r"\d", cell)]
        return bool(_PERCENT.search(self.words) or (filled and all(cell.endswith("%") for cell in filled)))

    @property
    def has_numbers(self) -> bool:
        return any(re.fullmatch(r"[^a-z]*\d[^a-z]*(e[+-]?\d+|x ?10\S+)?", plain(cell)) for cell in self.cells)

    def __getitem__(self, row: int) -> Span | None:
        if not self._spans:
            try:
                self._spans = read_spans(self.cells, self.decimal_comma)
            except ValueError as error:
                raise InputError(
                    f'{self.place(error.args[0])}, "{self.header}": "{shortened(self.cells[error.args[0]])}" is not '
                    "a number. Type it as printed, like 0.50, 8.97e-4 or 0.5/3048, without a unit, or leave it empty."
                ) from None
        span = self._spans[row]
        return span and span * Span.exact(self.scale)

    @property
    def scale(self) -> float:
        power = _SCALE.search(plain(self.header))
        return 10.0 ** (self.sign * int(power[1])) if power else 1.0


Roles = tuple[dict[str, Column], list[Column]]


def words_of(text: str) -> str:
    return " ".join(_CONFIDENCE.sub("", _SCALE.sub("", plain(text))).replace("_", " ").split())


def name_of(text: str) -> str:
    """The words without what stands in brackets, and without a per cent sign."""
    return " ".join(_PERCENT.sub("", _BRACKETS.sub("", words_of(text))).split()).strip(" ,:")


def source_role(column: Column, taken: Sequence[str]) -> str | None:
    """What a column holds in a table with a row per source."""
    name, words = column.name, column.words
    if not column.has_numbers:
        kinds = {"distribution": r"distribution|pdf", "kind": r"^(kind|type|class|category)\b"}
        return next((role for role, pattern in kinds.items() if re.search(pattern, name)), None)
    relative = column.is_percent and ("contribution" in taken or re.search(r"varian|total|\^2|^$", name))
    if re.search(SHARE, words) or relative:
        return "share"
    if re.search(r"\^2|squared|variance", words) and re.search(rf"{_PRODUCT}|variance", words):
        return "square"
    if not name.startswith("sens") and (re.search(_PRODUCT, name) or re.search(r"^u ?i? ?\(y\)", words)):
        return "contribution"
    roles = {
        "sensitivity": _SENSITIVITY,
        "divisor": r"divisor|^k$|coverage factor",
        "standard": r"\bstandard|\bstd\b|^u ?[ix]?$",
        "limit": rf"limit|uncertainty|error|tolerance|half.width|{BIAS}|{PRECISION}",
        "value": r"value|magnitude|estimate|nominal|mean",
    }
    return next((role for role, pattern in roles.items() if re.search(pattern, name)), None)


def quantity_role(column: Column, taken: Sequence[str]) -> str | None:
    """What a column holds in a table with a row per quantity. A bare per cent belongs to the column before it."""
    name, words = column.name, column.words
    if not column.has_numbers:
        return None
    first = re.split(r" ?(?:[/^,]|\b(?:of|in|share)\b)", name)[0]
    subjects = {"B": rf"{BIAS}|of b$", "P": rf"{PRECISION}|of p$", "U": r"uncertainty|total|^u ?(x|r|95|rss)?$"}
    subject = next((key for key, text in subjects.items() if re.search(text, first) or re.search(text, name)), None)
    if re.search(r"(/|\bof |\bover ).*(range|\bd ?x?\b)", words) or (column.is_percent and "range" in words):
        return f"{subject or 'U'} of range"
    if re.search(r"(/|\bof |\bover ) ?(the )?(value|mean|result|x\b|r\b)|relative", words):
        return f"{subject or 'U'} of value"
    if re.search(rf"{SHARE}|\^2|contribution|of u\b|^u ?x?2", words) or (
        column.is_percent and subject in (None, *taken)
    ):
        owner = subject if subject in ("B", "P") else next((key for key in reversed(taken) if key in subjects), None)
        if re.search(r"\^2$", name) and not column.is_percent and "/" not in name:
            return None
        if owner in ("B", "P"):
            return f"{owner} share"
        if owner is None or "^2" in words:
            return None
        return "U of range" if "range" in taken else "U of value"
    others = {"range": r"range|^d ?x?$", "value": r"value|mean|result|magnitude"}
    return subject or next((role for role, pattern in others.items() if re.search(pattern, name)), None)


def by_quantity_role(columns: Sequence[Column]) -> Roles:
    """Per cents follow their B, P or U, unless the headers make more sense when read from the right.

    The numbers have no say in this, or shares that were printed the wrong way round would pass.
    """
    return max(by_role(columns, quantity_role), by_role(columns[::-1], quantity_role), key=_sense)


def _sense(reading: Roles) -> tuple[int, bool]:
    """How many columns can be used, less the doubled ones, and whether B and P both have a share."""
    found, doubles = reading
    usable = [role for role in found if role.rpartition(" of ")[2] in found]
    return len(usable) - len(doubles), {"B share", "P share"} <= set(found)


def by_role(columns: Sequence[Column], role_of: Callable[[Column, Sequence[str]], str | None]) -> Roles:
    """The first column of each role, and the later columns of a role that is taken."""
    found: dict[str, Column] = {}
    doubles = []
    for column in columns:
        if role := role_of(column, list(found)):
            if role in found:
                doubles.append(column)
            else:
                found[role] = column
    return found, doubles
