"""Phrases that the readers' messages share."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


def quoted(words: Iterable[object], most: int = 40) -> str:
    """The words in quotes with commas between them, cut short after `most`."""
    shown = [f'"{shortened(str(word))}"' for word in words]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if len(shown) > most else "")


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
