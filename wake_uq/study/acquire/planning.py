"""The plan that a study's [acquisition] section describes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from wake_uq.acquisition.plan import Plan, setting_key
from wake_uq.acquisition.recording import UNNUMBERED, Order, Setting
from wake_uq.errors import InputError
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.wording import quoted
from wake_uq.study.schema.acquisition import Acquisition, Sweep
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import ProbeStudy


def acquisition_of(study: ProbeStudy | PivStudy, path: Path) -> Acquisition:
    if study.acquisition is None:
        raise InputError(
            f"{path}: there is no [acquisition] section, so no runs are planned. Add one; "
            "`wake-uq init DIR` writes an example."
        )
    return study.acquisition


def make_plan(study: ProbeStudy | PivStudy, path: Path) -> Plan:
    keys, place = acquisition_of(study, path), f"{path}, [acquisition]"
    calibration, zero, repeats = [], None, keys.repeats
    if isinstance(study, PivStudy):
        survey = _piv_orders(study, keys, place)
    else:
        speed = keys.speed or study.survey.carriage_speed
        if not speed:
            raise InputError(f'{place}: the carriage speed is missing. Add a line like speed = "1.5 m/s".')
        only_sweep = "calibration" in keys.model_fields_set and not (keys.angles or keys.y or keys.points)
        survey = [] if only_sweep else _survey_orders(study, keys, speed, place)
        calibration = _calibration_orders(uncalibrated(study, path.parent), keys, speed, place)
        zero = Order(UNNUMBERED, "zero", {}, {}, 0.0, keys.sampling_time) if keys.zero_every else None
        if study.uncertainty.target or study.uncertainty.point_target:
            repeats = max(repeats, 2)
    long_at = frozenset(setting_key(spot.setting) for spot in keys.long_at)
    if long_at - {setting_key(order.setting) for order in survey}:
        raise InputError(f"{place}: long_at names a setting that is not in the plan. Choose from the planned ones.")
    after_calibration = keys.waiting_time if keys.calibration.waiting_time is None else keys.calibration.waiting_time
    return Plan(
        calibration=calibration,
        survey=survey,
        repeats=repeats,
        zero=zero,
        zero_every=keys.zero_every,
        long_at=long_at,
        long_seconds=keys.long_sampling_time,
        waiting={"survey": keys.waiting_time, "piv": keys.waiting_time, "calibration": after_calibration, "zero": 0},
        handling=keys.handling_time,
    )


def uncalibrated(study: ProbeStudy, folder: Path) -> list[Probe]:
    return [
        probe for probe in study.probe if probe.calibration and not resolve_path(folder, probe.calibration).exists()
    ]


def _piv_orders(study: PivStudy, keys: Acquisition, place: str) -> list[Order]:
    if given := keys.model_fields_set & {"speed", "angles", "y", "z", "points", "mounts", "calibration"}:
        raise InputError(f"{place}: a PIV study takes its places and speeds from its planes. Remove {quoted(given)}.")
    speeds = {plane.name: plane.carriage_speed or study.piv.carriage_speed for plane in study.plane}
    return [
        Order(UNNUMBERED, "piv", {"plane": name}, {}, speed, keys.sampling_time, keys.settling_time)
        for name, speed in speeds.items()
    ]


def _survey_orders(study: ProbeStudy, keys: Acquisition, speed: float, place: str) -> list[Order]:
    names = [probe.name for probe in study.probe]
    if unknown := [name for name in keys.mounts if name not in names]:
        raise InputError(f'{place}: mounts names the probe "{unknown[0]}". Choose from {quoted(names)}.')
    mounts = study.mounts
    distinct: dict[tuple, Setting] = {}
    for setting in _settings(keys, place):
        distinct.setdefault(setting_key(setting), setting)
    settings = list(distinct.values())
    if "theta" in settings[0]:
        if loose := [name for name, mount in mounts.items() if mount.radius is None]:
            raise InputError(
                f"{place}: the probe {quoted(loose[:1])} has no radius on the rake. "
                f'Add a line like "{loose[0]}" = {{ radius = "70 mm" }} under [acquisition.mounts].'
            )
        if study.survey.traverse is None:
            raise InputError(f'{place}: say how the probes are held. Add traverse = "rake" or "fixed" to [survey].')
    if len({setting_key(mount.place_at(settings[0])) for mount in mounts.values()}) < len(mounts):
        raise InputError(f"{place}: two probes are in one place. Give each its own under [acquisition.mounts].")
    places = [{name: mount.place_at(setting) for name, mount in mounts.items()} for setting in settings]
    return [
        Order(UNNUMBERED, "survey", setting, where, speed, keys.sampling_time, keys.settling_time)
        for setting, where in zip(settings, places, strict=True)
    ]


def _settings(keys: Acquisition, place: str) -> list[Setting]:
    if keys.angles:
        return [{"theta": theta} for theta in keys.angles]
    if keys.y and keys.z:
        return [{"y": y, "z": z} for z, y in product(keys.z, keys.y)]
    if keys.points:
        return [point.setting for point in keys.points]
    raise InputError(f"{place}: no places are given. Add angles for a rake, y and z for a grid, or a list of points.")


def _calibration_orders(probes: Sequence[Probe], keys: Acquisition, speed: float, place: str) -> list[Order]:
    if not probes:
        return []
    sweep = keys.calibration
    for probe in probes:
        if probe.other_instrument:
            raise InputError(
                f'{place}: there is no file "{probe.calibration}", and sweeps are planned for five-hole probes only. '
                f'Give probe "{probe.name}" its calibration table.'
            )
        if sweep.pattern == "cross" and probe.method not in (None, "kh-kv"):
            raise InputError(
                f'{place}: a "cross" cannot calibrate probe "{probe.name}" for method = "{probe.method}". '
                'Write pattern = "grid" under [acquisition.calibration], or choose method = "kh-kv".'
            )
    pace = sweep.speed or speed, sweep.sampling_time or keys.sampling_time, keys.settling_time
    return [
        Order(UNNUMBERED, "calibration", setting, {probe.name: setting for probe in probes}, *pace)
        for setting in _sweep_settings(sweep)
    ]


def _sweep_settings(sweep: Sweep) -> list[Setting]:
    """Head-on comes again at the end, to show whether the probe has changed meanwhile."""
    reach = math.floor(sweep.limit / sweep.step + 1e-9)
    settings: list[Setting] = [
        {"pitch": pitch * sweep.step, "yaw": yaw * sweep.step}
        for pitch, yaw in product(range(-reach, reach + 1), repeat=2)
        if sweep.pattern == "grid" or 0 in (pitch, yaw)
    ]
    return [*settings, {"pitch": 0.0, "yaw": 0.0}]
