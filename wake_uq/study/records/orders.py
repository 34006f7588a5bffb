"""An imported recording as the order that would have asked for it."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from wake_uq.acquisition.recording import UNNUMBERED, Order, Recording, RunKind, Setting
from wake_uq.acquisition.steady import stands, steady_part
from wake_uq.errors import InputError
from wake_uq.formats.loggers.record import Record, Trace
from wake_uq.formats.units import to_si
from wake_uq.formats.wording import quoted
from wake_uq.probe.channels import is_channel
from wake_uq.study.records.particulars import PLACE_KINDS, Particulars
from wake_uq.study.schema.acquisition import Acquisition, Mount
from wake_uq.study.schema.probe_study import ProbeStudy

_LAYOUTS = (("theta", "radius"), ("theta",), ("y", "z"), ("point",), ("pitch", "yaw"))
# How far an encoder's reading may wander while the probes stand.
_STILL = {"angle": math.radians(0.5), "length": 0.5e-3}


def order_of(study: ProbeStudy, particulars: Particulars, record: Record, recording: Recording) -> Order:
    path, keys = particulars.path, study.acquisition or Acquisition()
    probes, steady = _probes(study, recording, path), steady_part(recording)
    seconds, has_speed = float(np.ptp(steady.time)), "carriage_speed" in recording.columns
    speed = np.abs(steady.columns["carriage_speed"]) if has_speed else np.array([])
    if has_speed and np.isnan(speed).all():
        raise InputError(f"{path}: the channel of the carriage speed is empty. Remove it, or choose another.")
    if particulars.kind == "zero" or (particulars.kind is None and has_speed and stands(recording)):
        return Order(UNNUMBERED, "zero", {}, {}, 0.0, seconds)
    setting = _layout(particulars.setting or _logged_setting(record, path), path)
    kind: RunKind = "calibration" if "pitch" in setting else "survey"
    if particulars.kind not in (None, kind):
        raise InputError(f"{path}: a {particulars.kind} run is not set by {quoted(setting)}. Correct the run log.")
    planned = keys.speed or study.survey.carriage_speed
    if kind == "calibration":
        planned = None if has_speed else keys.calibration.speed or planned
    towed = abs(particulars.number("carriage_speed") or planned or (float(speed.mean()) if has_speed else 0.0))
    if not towed and not has_speed:
        raise InputError(
            f"{path}: the carriage speed is unknown. Name its channel in [driver.channels], or give "
            "--at carriage_speed=1.5m/s. For a reading at rest, give --zero."
        )
    places = dict.fromkeys(probes, setting) if kind == "calibration" else _places(study, probes, setting, path)
    return Order(UNNUMBERED, kind, setting, places, towed, seconds)


def _probes(study: ProbeStudy, recording: Recording, path: Path) -> list[str]:
    declared = [probe.name for probe in study.probe]
    owners = set()
    for column in recording.columns:
        probe, slash, hole = column.rpartition("/")
        if slash and (probe not in declared or not is_channel(hole)):
            raise InputError(
                f'{path}: "{column}" is no channel of the study\'s probes, {quoted(declared)}. '
                f'Name it like "{declared[0]}/p_top" or "{declared[0]}/dp_centre_top" in [driver.channels].'
            )
        owners.add(probe)
    return [probe for probe in declared if probe in owners]


def _layout(setting: Setting, path: Path) -> Setting:
    if set(setting) - {"point"} not in [set(layout) for layout in _LAYOUTS] and set(setting) != {"point"}:
        cause = f"{quoted(setting)} is not a position" if setting else "the position of the probes is unknown"
        raise InputError(
            f"{path}: {cause}. Give --at theta=30deg, or y and z, or point, or for a calibration pitch and yaw; "
            "or a table of the files and their positions with --log TABLE. For a reading at rest, give --zero."
        )
    return {name: value for name, value in setting.items() if name != "point"} or setting


def _logged_setting(record: Record, path: Path) -> Setting:
    for layout in _LAYOUTS:
        if layout == ("point",):
            if "point" in record.labels:
                return {"point": record.labels["point"]}
        elif all(record.named(name) for name in layout):
            return {name: _constant(record.named(name)[0], PLACE_KINDS[name], path) for name in layout}
    return {}


def _constant(trace: Trace, kind: str, path: Path) -> float:
    values, place = trace.values(), f'{path}, channel "{trace.name}"'
    try:
        values = to_si(values[np.isfinite(values)], trace.unit or "", kind)
    except InputError as error:
        raise InputError(f"{place}: {error} Or give the position with --at.") from None
    values = np.unwrap(values) if kind == "angle" else values
    if not len(values) or np.ptp(values) > _STILL[kind]:
        raise InputError(
            f'{place}: it does not hold one position for the whole run. Add a column "run" that parts the '
            "positions, or give the position with --at."
        )
    return float(np.median(values))


def _places(study: ProbeStudy, probes: list[str], setting: Setting, path: Path) -> dict[str, Setting]:
    places = {probe: study.mounts.get(probe, Mount()).place_at(setting) for probe in probes}
    if len({tuple(place.items()) for place in places.values()}) < len(probes) or any(
        "theta" in place and "radius" not in place for place in places.values()
    ):
        example = 'radius = "70 mm"' if "theta" in setting else 'y = "20 mm"'
        raise InputError(
            f"{path}: the study does not say where each of the probes {quoted(probes)} sits. Add a line for each:\n"
            f'[acquisition.mounts]\n"{probes[0]}" = {{ {example} }}'
        )
    return places
