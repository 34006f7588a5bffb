"""The records of a Tecplot ASCII file that stand before the numbers of each zone."""

import re
from dataclasses import dataclass, field

from wake_uq.errors import InputError
from wake_uq.formats.wording import shortened

# A backslash escapes a quote, unless it ends a Windows folder name and the next record follows.
_ESCAPED_QUOTE = r'\\"(?![ \t,]*(?:\n|$|[A-Z]+\b[\w ]*=))'
_QUOTED = rf""""(?:[^"\\\n]+|{_ESCAPED_QUOTE}|\\)*+"|'[^'\n]*'"""
_GAP = r"(?:[\s,]|#[^\n]*)*+"
_OPENING = re.compile(rf"{_GAP}(?:(?:TITLE|VARIABLES|FILETYPE)\s*=|DATASETAUXDATA\s|ZONE[\s,]+\w+\s*=)", re.IGNORECASE)
_TOKEN = re.compile(rf"{_GAP}({_QUOTED}|\([^()]*\)|=|[^\s,=\"]+)")
_EQUALS = re.compile(r"\s*=")
_NUMBER = re.compile(r"[+-]?(?:\.?\d|(?:nan|inf)$)", re.IGNORECASE)
RECORDS = ("ZONE", "TITLE", "VARIABLES", "DATASETAUXDATA", "VARAUXDATA", "TEXT", "GEOMETRY", "CUSTOMLABELS")


@dataclass
class Header:
    """What the records so far have said. Only `zone` and `zone_aux` are forgotten between zones."""

    variables: list[str] = field(default_factory=list)
    aux: dict[str, str] = field(default_factory=dict)
    zone: dict[str, str] | None = None
    zone_aux: dict[str, str] = field(default_factory=dict)


def is_tecplot(text: str) -> bool:
    """Whether `text` opens with a Tecplot record."""
    return bool(_OPENING.match(text))


def read_header(text: str, position: int, header: Header) -> int:
    """Reads records into `header`, and returns where the numbers start."""
    while (token := _TOKEN.match(text, position)) and not _NUMBER.match(token[1]):
        word, position = token[1].upper(), token.end()
        if word == "ZONE":
            if header.zone is not None:
                return token.start(1)
            header.zone = {}
        elif word == "VARIABLES":
            header.variables, position = _read_names(text, position)
        elif word in ("DATASETAUXDATA", "AUXDATA", "VARAUXDATA"):
            if word == "VARAUXDATA":
                _, position = _take(text, position)
            name, position = _take(text, position)
            value, position = _take_value(text, position, name)
            if word != "VARAUXDATA":
                (header.zone_aux if word == "AUXDATA" else header.aux)[name] = value
        elif word in ("TEXT", "GEOMETRY", "CUSTOMLABELS"):
            position = _skip_record(text, position)
        else:
            value, position = _take_value(text, position, token[1])
            if header.zone is not None:
                header.zone[word] = value
    if not token and text[position:].strip(" \t\n,"):
        raise InputError("a quotation in its header is never closed. Export it again.")
    return token.start(1) if token else len(text)


def _take(text: str, position: int) -> tuple[str, int]:
    token = _TOKEN.match(text, position)
    if not token:
        raise InputError("its header is cut short or has an unclosed quotation. Copy or export it again.")
    word = token[1]
    return (word[1:-1].replace('\\"', '"') if word[0] in "\"'" else word), token.end()


def _take_value(text: str, position: int, key: str) -> tuple[str, int]:
    equals = _EQUALS.match(text, position)
    if not equals:
        raise InputError(f'"{shortened(key)}" in its header is not followed by "=" and a value. Export it again.')
    return _take(text, equals.end())


def _read_names(text: str, position: int) -> tuple[list[str], int]:
    first, position = _take_value(text, position, "VARIABLES")
    names = [first]
    while token := _TOKEN.match(text, position):
        if token[1].upper() in RECORDS or _NUMBER.match(token[1]) or _EQUALS.match(text, token.end()):
            break
        name, position = _take(text, position)
        if token[1][0] in "([":
            names[-1] += f" {name}"
        else:
            names.append(name)
    return names, position


def _skip_record(text: str, position: int) -> int:
    while (token := _TOKEN.match(text, position)) and token[1].upper() not in RECORDS:
        position = token.end()
    return position
