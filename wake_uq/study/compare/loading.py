"""The measurements of a comparison, from result folders, field tables and a comparison file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from wake_uq.comparison.measurement import Measurement
from wake_uq.comparison.ring_means import as_ring_means
from wake_uq.errors import InputError
from wake_uq.formats.field_columns import COMPONENTS, LengthUnit
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.toml import read_toml, validate
from wake_uq.formats.wording import did_you_mean, quoted
from wake_uq.study.compare.common_units import component_units, in_one_unit, require_one_velocity_unit
from wake_uq.study.compare.own_results import is_result, read_result
from wake_uq.study.compare.sharing import share
from wake_uq.study.compare.tables import read_field_table
from wake_uq.study.inputs import checksum
from wake_uq.study.outputs import ARCHIVE
from wake_uq.study.schema.comparison import ComparisonFile, Declaration, Shared


@dataclass(frozen=True)
class Loaded:
    """Points and radii are in `length_unit`. Add `shaft` to y and z for output.

    `shared` says in sentences what cancels. `units` has the components that are not over a speed.
    `ring_means_only` names the measurements without angles. If there is one, all are made ring means.
    """

    measurements: list[Measurement]
    options: ComparisonFile
    length_unit: LengthUnit
    propeller_radius: float | None
    hub_radius: float | None
    shaft: tuple[float, float]
    shared: list[str]
    checksums: dict[str, str]
    units: dict[str, str]
    ring_means_only: list[str]
    tables: set[str]

    def stated(self, component: str) -> list[bool]:
        """Whether each measurement has an uncertainty for the component."""
        return [m.states_uncertainty(component) for m in self.measurements]


@dataclass(frozen=True)
class _Input:
    given: str
    path: Path
    declared: Declaration | None = None

    @property
    def short_name(self) -> str:
        path = self.path.resolve()
        if path.is_dir():
            return path.name
        return path.parent.name if path.name in (ARCHIVE, "points.csv") else Path(path.name.removesuffix(".gz")).stem


def load_comparison(
    paths: Sequence[str | Path], *, config: str | Path | None = None, shared: Sequence[str] = ()
) -> Loaded:
    """`shared` names sources that are one and the same error in the results that have them."""
    files = [path for path in paths if is_comparison_file(path)] + ([config] if config else [])
    if len(files) > 1:
        raise InputError(f"{files[0]} and {files[1]}: a comparison takes one comparison file. Give one of them.")
    file = Path(files[0]) if files else None
    options = _read_options(file) if file else ComparisonFile()
    inputs = [_Input(str(path), Path(path)) for path in paths if not is_comparison_file(path)]
    inputs = _with_declarations(inputs, options, file) if file else inputs
    _require_inputs(inputs)
    names = _names(inputs)
    _check_options(options, names, file)

    read = [
        (read_result if is_result(each.path) else read_field_table)(each.path, name, each.declared or Declaration())
        for each, name in zip(inputs, names, strict=True)
    ]
    require_one_velocity_unit(read, options.components)
    rings_only = [each.measurement.name for each in read if each.measurement.is_ring_means]
    if rings_only:
        read = [replace(each, measurement=each.rings or each.measurement) for each in read]
    common = in_one_unit(read)
    measurements, sentences = common.measurements, []
    tables = {each.measurement.name for each in read if each.is_table}
    for entry in ({name: Shared(name=name) for name in shared if name} | {s.name: s for s in options.shared}).values():
        measurements, sentence = share(measurements, tables, entry)
        sentences.append(sentence)
    if rings_only:
        measurements = [as_ring_means(m, common.propeller_radius, common.hub_radius) for m in measurements]
    checksums = {str(path): checksum(Path(path)) for path in files}
    checksums |= {each.given: checksum(each.path / ARCHIVE if each.path.is_dir() else each.path) for each in inputs}
    geometry = common.length_unit, common.propeller_radius, common.hub_radius, common.shaft
    return Loaded(measurements, options, *geometry, sentences, checksums, component_units(read), rings_only, tables)


def is_comparison_file(path: str | Path) -> bool:
    return Path(path).suffix.lower() == ".toml"


def _read_options(file: Path) -> ComparisonFile:
    keys = read_toml(file)
    if keys.keys() & {"survey", "piv", "probe"}:
        raise InputError(f"{file}: this is a study, not a comparison file. Run it, and compare the folder it writes.")
    return validate(keys, ComparisonFile, str(file))


def _with_declarations(given: list[_Input], options: ComparisonFile, file: Path) -> list[_Input]:
    """An entry belongs to the given path that is its file, or has its name, or else to the next in order."""
    inputs = list(given)

    def free() -> list[int]:
        return [k for k, each in enumerate(inputs) if each.declared is None]

    unplaced = []
    for entry in options.measurement:
        if entry.file is None:
            matches = [k for k in free() if entry.name in (inputs[k].short_name, inputs[k].given)]
        else:
            path = resolve_path(file.parent, entry.file)
            matches = [k for k in free() if inputs[k].path.resolve() == path.resolve()]
        if matches:
            inputs[matches[0]] = replace(inputs[matches[0]], declared=entry)
        elif entry.file is None:
            unplaced.append(entry)
        else:
            inputs.append(_Input(entry.file, path, entry))
    if unplaced and len(unplaced) != len(free()):
        raise InputError(
            f"{file}: it is unclear which file the [[measurement]] {quoted([unplaced[0].name or 'without a name'])} "
            "describes. Give it the key file, or give one [[measurement]] for each path, in the same order."
        )
    for k, entry in zip(free(), unplaced, strict=False):
        inputs[k] = replace(inputs[k], declared=entry)
    return inputs


def _require_inputs(inputs: list[_Input]) -> None:
    for each in inputs:
        if not each.path.exists():
            raise InputError(f"{each.path}: there is no such file or folder. Check the name.")
    if len(inputs) < 2:
        raise InputError(
            f"A comparison needs two measurements or more, and has {len(inputs)}. "
            "Give result folders or field tables, or list them in a comparison file."
        )


def _names(inputs: list[_Input]) -> list[str]:
    """The declared names, and for the rest the shortest form of the path that tells them apart."""
    declared = [each.declared.name if each.declared else None for each in inputs]
    names = [name or each.short_name for name, each in zip(declared, inputs, strict=True)]
    for longer in (
        [each.path.resolve().name for each in inputs],
        ["/".join(each.path.resolve().parts[-2:]) for each in inputs],
        [f"{name} ({number})" for number, name in enumerate(names, 1)],
    ):
        names = [
            other if own is None and names.count(name) > 1 else name
            for name, own, other in zip(names, declared, longer, strict=True)
        ]
    return names


def _check_options(options: ComparisonFile, names: list[str], file: Path | None) -> None:
    for key, chosen, known in (
        ("grid", [options.grid] if options.grid else [], names),
        ("components", options.components or [], list(COMPONENTS)),
    ):
        for name in chosen:
            if name not in known:
                raise InputError(
                    f'{file}, {key}: "{name}" is unknown.{did_you_mean(name, known)} Choose from {quoted(known)}.'
                )
