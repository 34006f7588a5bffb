"""Phrases that messages and reports share."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches


def quoted(words: Iterable[object], most: int = 40) -> str:
    """The words in quotes with commas between them, cut short after `most`."""
    return first_few([f'"{shortened(str(word))}"' for word in words], most)


def first_few(words: Sequence[str], most: int) -> str:
    """Such as "3, 5 and 12 more"."""
    shown = ", ".join(words[:most])
    return f"{shown} and {len(words) - most} more" if len(words) > most else shown


def listed(words: Sequence[str]) -> str:
    """Such as "A, B and C"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def plural(noun: str, count: int) -> str:
    """The form of a regular noun that goes with `count`."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count} {plural(noun, count)}"


def from_to(low: object, high: object) -> str:
    """Such as "2 to 5", or just "2" where both ends read the same."""
    return str(low) if low == high else f"{low} to {high}"


def marked_if_simulated(title: str, simulated: bool) -> str:
    return f"{title} (simulated data)" if simulated else title


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[:most] + "…"


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A question naming the nearest choice, with a leading space; empty when none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    return f' Did you mean "{by_lower_case[nearest[0]]}"?' if nearest else ""


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts P2 before P10."""
    parts = re.split(r"(\d+)", name)
    return [(len(part.lstrip("0")), part.lstrip("0")) if part.isdecimal() else (0, part) for part in parts]
