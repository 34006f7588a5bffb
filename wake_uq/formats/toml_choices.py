"""The fixed choices of a key, recognised however they are spelt."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

_SAME_WORDS = {
    "counterclockwise": "anticlockwise",
    "normalized": "normalised",
    "center": "centre",
    "gaussian": "normal",
    "uniform": "rectangular",
    "saltwater": "seawater",
}


def allowed_by(annotation: Any) -> Iterator[Any]:
    """The plain types and the fixed choices inside an annotation."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from arguments
    elif arguments:
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from allowed_by(argument)
    else:
        yield annotation


def choices_of(annotation: Any) -> list[str | int]:
    return [each for each in allowed_by(annotation) if isinstance(each, str | int)]


def as_choice(value: Any, choices: Iterable[str | int]) -> Any:
    """The choice that `value` spells, such as "kh-kv" for "Kh Kv"; else `value` as it is."""
    if isinstance(value, list):
        return [as_choice(item, choices) for item in value]
    # Line ends are choices too, and differ in nothing but blanks.
    if not isinstance(value, str) or not _bare(value):
        return value
    return next((choice for choice in choices if _bare(str(choice)) == _bare(value)), value)


def _bare(word: str) -> str:
    """A leading minus stays, as "-x" is not "x"."""
    text = re.sub("[−–]", "-", unicodedata.normalize("NFKC", word)).casefold().strip().removeprefix("+")
    text = re.sub(r"[\s_]|(?<=\w)[-\s]+(?=\w)", "", text)
    for other, ours in _SAME_WORDS.items():
        text = text.replace(other, ours)
    return text
