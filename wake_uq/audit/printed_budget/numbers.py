"""A printed number as the span of all numbers that round to it, and arithmetic on such spans."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PLAIN_SIGNS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹−–—", "-+0123456789---")
_NUMBER = re.compile(r"(\d*)(?:\.(\d*))?(?:(?:e|[x×*·]10\^?)\(?([+-]?\d{1,2})\)?)?")
_BLANK = re.compile(r"[-.…/]*|n/?a|n\.a\.|nan|none")
_FLOAT_NOISE = 1e-12


@dataclass(frozen=True)
class Span:
    """A magnitude between `low` and `high`. `value` is what the digits give when taken as exact."""

    low: float
    value: float
    high: float

    @classmethod
    def exact(cls, value: float) -> Span:
        return cls(value, value, value)

    def __mul__(self, other: Span) -> Span:
        return Span(self.low * other.low, self.value * other.value, self.high * other.high)

    def __truediv__(self, other: Span) -> Span:
        high = self.high / other.low if other.low else math.inf
        return Span(_over(self.low, other.high), _over(self.value, other.value), high)

    def __pow__(self, power: float) -> Span:
        return Span(self.low**power, self.value**power, self.high**power)

    def meets(self, other: Span) -> bool:
        return self.low <= other.high * (1 + _FLOAT_NOISE) and other.low <= self.high * (1 + _FLOAT_NOISE)

    def joined(self, other: Span) -> Span:
        """Both spans and all between them, about this one's value."""
        return Span(min(self.low, other.low), self.value, max(self.high, other.high))

    def doubled(self) -> Span:
        """A whole last digit either way, as when a number was rounded up or cut off."""
        return Span(max(0, 2 * self.low - self.value), self.value, 2 * self.high - self.value)


def total(parts: Iterable[Span], power: int = 2) -> Span:
    """The root sum of squares or, with `power` 1, the plain sum."""
    raised = [part**power for part in parts]
    sums = (math.fsum(getattr(part, end) for part in raised) for end in ("low", "value", "high"))
    return Span(*sums) ** (1 / power)


def share(part: Span, others: Iterable[Span], power: int) -> Span:
    """A part is largest against the whole when the others are smallest."""
    own, rest = part**power, total(others, power) ** power
    return Span(*(_over(a, a + b) for a, b in ((own.low, rest.high), (own.value, rest.value), (own.high, rest.low))))


def plain(text: str) -> str:
    """Lower case, with ^ before superscripts and one kind of minus."""
    return _SUPERSCRIPT.sub(r"^\g<0>", text).translate(_PLAIN_SIGNS).casefold().strip()


def read_spans(cells: Sequence[str], decimal_comma: bool) -> list[Span | None]:
    """The numbers of one column, None where it is blank. Raises ValueError with the index of a cell that is neither.

    The zeros of 1200 may only fill places, so it counts as having no more digits than the shortest number beside it.
    """
    texts = [_bare(cell, decimal_comma) for cell in cells]
    digits = [_digits(match) for text in texts if (match := _NUMBER.fullmatch(text)) and not _padded(match)]
    fewest = min(filter(None, digits), default=1)
    spans = []
    for index, text in enumerate(texts):
        try:
            spans.append(None if _BLANK.fullmatch(text) else _span(text, fewest))
        except ValueError:
            raise ValueError(index) from None
    return spans


def _bare(cell: str, decimal_comma: bool) -> str:
    text = re.sub(r"^(?:±|\+/-|[+~≈-])(?=.)|%$|[*†‡]+$", "", "".join(plain(cell).split()))
    return text.replace(",", ".") if decimal_comma else re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", text)


def _span(text: str, fewest_digits: int) -> Span:
    if text.count("/") == 1:
        above, below = (_span(part, len(part)) for part in text.split("/"))
        if not below.value:
            raise ValueError(text)
        return above / below
    if root := re.fullmatch(r"(?:√|sqrt)\(?(\d{1,9})\)?", text):
        return Span.exact(math.sqrt(int(root[1])))
    if re.fullmatch(r"<[^<]+", text):
        bound = _span(text[1:], fewest_digits).value
        return Span(0, bound / 2, bound)
    match = _NUMBER.fullmatch(re.sub(r"^10\^", "1e", text))
    if not match or not (match[1] or match[2]) or len(text) > 40:
        raise ValueError(text)
    exponent = int(match[3] or 0)
    value = float(f"{match[1] or 0}.{match[2] or 0}e{exponent}")
    fillers = len(match[1]) - max(len(match[1].rstrip("0")), fewest_digits) if _padded(match) else 0
    half = 0.5 * 10.0 ** (exponent - len(match[2] or "") + max(fillers, 0))
    return Span(max(0, value - half), value, value + half)


def _padded(match: re.Match[str]) -> bool:
    return match[2] is None and match[3] is None and len(match[1]) > 1 and match[1].endswith("0")


def _digits(match: re.Match[str]) -> int:
    return len((match[1] + (match[2] or "")).lstrip("0"))


def _over(above: float, below: float) -> float:
    return above / below if below else 0.0
