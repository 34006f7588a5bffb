"""Runs tables with a group of columns for each probe."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from wake_uq.errors import InputError
from wake_uq.formats.tables.header import Heading, normalise
from wake_uq.formats.tables.names import POSITIONS, meaning, without_unit, words_of
from wake_uq.formats.tables.probes import looks_like_probe, probe_named
from wake_uq.formats.tables.stack import StackedTable
from wake_uq.formats.tables.table import Table
from wake_uq.formats.wording import quoted
from wake_uq.probe.channels import is_channel
from wake_uq.study.schema.probe_study import ProbeStudy

_CONDITIONS = ("roll", "temperature", "density", "carriage_speed")
_MOST_WORDS = 12

# The probe and our name, by the column's position.
_Owners = dict[int, tuple[str, str]]


def by_probe(table: Table, study: ProbeStudy) -> Table:
    """A wide table with a row for each probe, and any other as it is."""
    if "probe" in table:
        return table
    columns = _Columns(table, study)
    plain = [name for name in table.usual_names if columns.is_gauge(name)]
    if plain and len(study.probe) == 1:
        return table
    owners = columns.named() | columns.grouped() | columns.mapped()
    if not any(columns.is_gauge(name) for _, name in owners.values()):
        return table
    groups: dict[str, dict[str, list[int]]] = {probe: {} for probe in columns.probes}
    for position, (probe, name) in owners.items():
        groups[probe].setdefault(name, []).append(position)
    shared: dict[str, list[int]] = {}
    usual = dict(zip(table.names, table.usual_names, strict=True))
    for position, heading in enumerate(table.headings):
        if heading.name and position not in owners:
            shared.setdefault(usual[heading.name], []).append(position)
    groups = {probe: own for probe, own in groups.items() if any(map(columns.is_gauge, own))}
    for name, positions in shared.items():
        if columns.is_gauge(name) and name != "duration" and not re.fullmatch(r"d?p_(total_)?static", name):
            raise InputError(
                f'{table.path}, column {positions[0] + 1}: "{table.headings[positions[0]].text}" belongs to no '
                f'probe. Name it like "{name}_{columns.probes[0]}", or put the probe\'s name above the first '
                "column of its group."
            )
    return StackedTable(table, "probe", groups, shared)


class _Columns:
    """Whose each column is."""

    def __init__(self, table: Table, study: ProbeStudy) -> None:
        self._table, self._study, self._headings = table, study, table.headings
        self.probes = [probe.name for probe in study.probe]
        instrument = study.other_instrument
        self._gauges = {name for channels in instrument.channels for name in channels} if instrument else None

    def is_gauge(self, name: str) -> bool:
        return is_channel(name) if self._gauges is None else name in self._gauges

    def named(self) -> _Owners:
        """The columns with a probe's name before, after or inside their own."""
        owners = {}
        for position, heading in enumerate(self._headings):
            stem, unit = without_unit(heading.name)
            if self._ours(heading.name, heading):
                continue
            splits = [(label, name) for label, rest in _splits(stem) if (name := self._ours(rest, heading, unit))]
            found = {(probe, name) for label, name in splits if (probe := probe_named(label, self.probes))}
            if len(found) > 1:
                raise InputError(
                    f'{self._table.path}: "{heading.text}" can be read in two ways, as '
                    f"{' and as '.join(f'{name} of probe {probe}' for probe, name in sorted(found))}. Rename it."
                )
            if found:
                owners[position] = found.pop()
            elif strange := [label for label, name in splits if self.is_gauge(name) and looks_like_probe(label)]:
                raise self._unknown(min(strange, key=len), position)
        return owners

    def grouped(self) -> _Owners:
        """The columns below a probe's name. Those that are not repeated hold for all probes."""
        names = [self._ours(heading.name, heading) for heading in self._headings]
        count = Counter(names)
        if not any(name and self.is_gauge(name) and count[name] > 1 for name in names):
            return {}
        owners = {}
        for position, (name, heading) in enumerate(zip(names, self._headings, strict=True)):
            labels = (heading.group, re.split(r"[(\[,;:]| at ", heading.group)[0])
            probe = next(filter(None, (probe_named(label, self.probes) for label in labels)), None)
            if not name or not heading.group or (count[name] == 1 and not (probe and self.is_gauge(name))):
                continue
            if probe is None:
                raise self._unknown(heading.group, position)
            if name == "p_static" and count[name] == 1:
                raise InputError(
                    f'{self._table.path}, column {position + 1}: "{heading.text}" could be that of probe "{probe}" '
                    f'or of all. Move it before the first group, or name it "p_static_{probe}".'
                )
            owners[position] = probe, name
        return owners

    def mapped(self) -> _Owners:
        """The columns that one probe alone names in its `columns`."""
        claims = [
            (position, probe.name, name)
            for probe in self._study.probe
            for ours, header in probe.columns.items()
            if self.is_gauge(name := normalise(ours)) or name in POSITIONS
            for position in self._table.positions_of(header)
        ]
        count = Counter(position for position, _, _ in claims)
        return {position: (probe, name) for position, probe, name in claims if count[position] == 1}

    def _ours(self, name: str, heading: Heading, unit: str | None = None) -> str | None:
        ours = meaning(name, heading.unit or heading.unit_below or unit)[0]
        return next((n for n in (name, ours) if self.is_gauge(n) or n in POSITIONS or n in _CONDITIONS), None)

    def _unknown(self, label: str, position: int) -> InputError:
        return InputError(
            f'{self._table.path}, column {position + 1} ("{self._headings[position].text}"): the study has no probe '
            f'"{label}", only {quoted(self.probes)}. Correct the name or add a [[probe]] section.'
        )


def _splits(name: str) -> Iterator[tuple[str, str]]:
    """Every way to take a label out of a name, and what is left."""
    whole = words_of(name)
    parted = [part for word in whole for part in re.findall(r"\d+|\D+", word)]
    for words in ([whole] if parted == whole else [whole, parted]) if len(parted) <= _MOST_WORDS else []:
        for cut in range(1, len(words)):
            before, after = "_".join(words[:cut]), "_".join(words[cut:])
            yield from ((before, after), (after, before))
            if cut > 1 and words[0] in ("p", "dp"):
                yield "_".join(words[1:cut]), f"{words[0]}_{after}"
