"""Probes' names as tables spell them: "1", "01", "P1" and "Probe 1" may all be one probe."""

import re
from collections.abc import Sequence

from wake_uq.formats.tables.header import normalise
from wake_uq.formats.tables.names import words_of

_NOUN = re.compile(r"^(?:(?:probe|tube|wheel|ring|sonde)(?:_|(?=\d))(?:n[or]_?)?|(?:p|no|nr)_?(?=\d))")


def probe_named(label: str, probes: Sequence[str]) -> str | None:
    """The one probe that `label` means, by the closest spelling that fits any."""
    for spelling in (str, _plain, _bare):
        if found := [probe for probe in probes if spelling(probe) == spelling(label)]:
            return found[0] if len(found) == 1 else None
    return None


def looks_like_probe(label: str) -> bool:
    return bool(_NOUN.match(_plain(label)) or re.fullmatch(r"[a-z]?\d+|[a-z]", _plain(label)))


def _plain(label: str) -> str:
    return "_".join(words_of(normalise(label))) or label


def _bare(label: str) -> str:
    return re.sub(r"^0+(?=\d)", "", _NOUN.sub("", _plain(label)))
