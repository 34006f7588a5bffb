"""Errors that several measurements have in common, made one source so that they cancel in a difference."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wake_uq.comparison.measurement import Measurement
from wake_uq.errors import InputError
from wake_uq.formats.field_columns import VELOCITIES
from wake_uq.formats.wording import did_you_mean, listed, quoted
from wake_uq.study.schema.comparison import Shared
from wake_uq.study.typed_numbers import percentage, plain_number
from wake_uq.uncertainty.blocks import Block
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain


def share(measurements: Sequence[Measurement], tables: set[str], shared: Shared) -> tuple[list[Measurement], str]:
    """The measurements with this error in common, and a sentence that says so. `tables` names those that are."""
    place = f'The shared source "{shared.name}"'
    by_name = {m.name: m for m in measurements}
    members = _members(by_name, tables, shared, place)
    results = [name for name in members if name not in tables]
    found = [_named(by_name[name], shared.sources.get(name, shared.name), place) for name in results]
    common = found[0] if found else [Source(shared.name)]
    for name, own in zip(results[1:], found[1:], strict=True):
        _require_alike(common, own, f"{place} of {results[0]} and {name}")
        by_name[name] = _with_sources(by_name[name], dict(zip(own, common, strict=True)))
    for name in (name for name in members if name in tables):
        if len(common) > 1 or common[0].size > 1:
            raise InputError(
                f"{place} is many errors in {results[0]}, but a table can share only one. Leave {name} out."
            )
        by_name[name] = _with_part(by_name[name], shared, common[0], by_name[results[0]] if results else None, place)
    sentence = f'"{shared.name}" is one error in {listed(members)}, and cancels where it acts alike.'
    sentence += "".join(f' In {name} it is called "{source}".' for name, source in shared.sources.items())
    if len(results) < len(members):
        sentence += f" Its part in a table's stated uncertainty is declared as {shared.limit}."
    return list(by_name.values()), sentence


def _members(by_name: Mapping[str, Measurement], tables: set[str], shared: Shared, place: str) -> list[str]:
    """Those listed, or else every result that has the source and, if there is a limit, every table that can."""
    for name in (*(shared.measurements or []), *shared.sources):
        if name not in by_name:
            raise InputError(f'{place}: there is no measurement "{name}". Choose from {quoted(by_name)}.')

    def takes_part(m: Measurement) -> bool:
        if m.name in tables:
            return shared.limit is not None and bool(_sources(m))
        return m.name in shared.sources or any(source.name == shared.name for source in _sources(m))

    members = list(dict.fromkeys(shared.measurements or [name for name, m in by_name.items() if takes_part(m)]))
    if len(members) < 2:
        names = sorted({s.name for name, m in by_name.items() if name not in tables for s in _sources(m)})
        hint = "" if shared.name in names else did_you_mean(shared.name, names)
        raise InputError(
            f"{place} is not in two of the measurements.{hint} "
            + (f"The results' sources are {quoted(names)}. " if names else "")
            + "A [[shared]] section in a comparison file can pair other names, and give a table's part as limit."
        )
    if (shared.limit is not None or shared.components) and not tables.intersection(members):
        raise InputError(f"{place}: limit and components are for tables; a result knows its own. Remove them.")
    return members


def _sources(measurement: Measurement) -> list[Source]:
    values = [*measurement.fields.values(), measurement.wake_fraction]
    return list(dict.fromkeys(source for x in values if x is not None for source in x.blocks))


def _named(measurement: Measurement, name: str, place: str) -> list[Source]:
    """Several sources may have one name, as each probe's calibration does."""
    sources = _sources(measurement)
    named = [source for source in sources if source.name == name]
    if not named:
        names = sorted({source.name for source in sources})
        raise InputError(
            f'{place}: {measurement.name} has no source "{name}".{did_you_mean(name, names)} It has {quoted(names)}.'
        )
    return named


def _require_alike(first: list[Source], second: list[Source], place: str) -> None:
    if first == second:
        return
    sizes = [" + ".join(str(source.size) for source in sources) for sources in (first, second)]
    if sizes[0] != sizes[1]:
        raise InputError(
            f"{place} does not fit: it is {sizes[0]} separate errors in one and {sizes[1]} in the other. "
            "Give it the same shared_by in both studies, or do not share it."
        )
    if any((a.kind, a.distribution) != (b.kind, b.distribution) for a, b in zip(first, second, strict=True)):
        raise InputError(f"{place} has two different distributions. Declare it alike in both studies.")
    if any(source.joint for source in first + second):
        raise InputError(f"{place} is correlated with other sources, so it cannot be shared alone. Do not share it.")


def _with_sources(measurement: Measurement, new: Mapping[Source, Source]) -> Measurement:
    def renamed(x: Uncertain) -> Uncertain:
        blocks: dict[Source, Block] = {}
        for source, block in x.blocks.items():
            key = new.get(source, source)
            blocks[key] = blocks[key] + block if key in blocks else block
        return Uncertain(x.value, blocks)

    wake_fraction = measurement.wake_fraction
    return replace(
        measurement,
        fields={name: renamed(x) for name, x in measurement.fields.items()},
        wake_fraction=None if wake_fraction is None else renamed(wake_fraction),
    )


def _with_part(
    table: Measurement, shared: Shared, source: Source, result: Measurement | None, place: str
) -> Measurement:
    """The table with a part of its stated uncertainty moved to `source`; the whole stays as stated."""
    size, relative = _limit(shared.limit, table.name, place)
    direction = _direction(result, source, relative, shared.components) if result else 1.0
    fields = dict(table.fields)
    for name in shared.components or [name for name in fields if name in VELOCITIES]:
        if name not in fields or not fields[name].blocks:
            raise InputError(
                f'{place}: {table.name} states no uncertainty of "{name}". List the components that share it.'
            )
        x = fields[name]
        part = size / source.coverage * (np.nan_to_num(x.value) if relative else np.isfinite(x.value))
        stated, block = next(iter(x.blocks.items()))
        rest = np.ravel(block.sum(axis=1)) ** 2 - part**2
        if too_small := int((rest < -1e-9 * part**2).sum()):
            raise InputError(
                f'{place}: {shared.limit} is more than the {stated.name} of "{name}" at {too_small} points of '
                f"{table.name}. A shared limit is a part of what is stated: lower it, or list other components."
            )
        remaining = stated.errors(np.sqrt(rest.clip(min=0))).blocks
        fields[name] = Uncertain(x.value, {**x.blocks, **remaining}) + source.errors(direction * part)
    return replace(table, fields=fields)


def _limit(figure: str | None, table: str, place: str) -> tuple[float, bool]:
    """The limit, and whether it is a fraction of the reading."""
    fraction, of = percentage(figure or "") or (None, None)
    if fraction is not None and of == "reading":
        return fraction, True
    if (number := plain_number(figure or "")) is not None and number >= 0:
        return number, False
    raise InputError(
        f'{place}: {table} is a table, so its part must be declared. Give limit = "0.5 % of reading", '
        "or a plain number in the unit of the comparison."
    )


def _direction(result: Measurement, source: Source, relative: bool, components: Sequence[str] | None) -> float:
    """Whether the source raises or lowers the result, as it must then do to the table."""
    effect = sum(
        np.nansum(x.blocks[source].toarray().ravel() * (x.value if relative else 1.0))
        for name, x in result.fields.items()
        if name in (components or VELOCITIES) and source in x.blocks
    )
    return -1.0 if effect < 0 else 1.0
