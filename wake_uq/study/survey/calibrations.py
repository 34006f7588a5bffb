"""A probe's calibration, from whichever kind of file the study names."""

from __future__ import annotations

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.calibration_file import is_calibration_file, read_calibration
from wake_uq.formats.calibration_table import read_calibration_table
from wake_uq.formats.tables.table import Table
from wake_uq.probe.calibration import Calibration, fit_calibration, from_quartics
from wake_uq.probe.theory import from_sphere_theory
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.channels import read_channel, recorded_as
from wake_uq.study.survey.transducers import Transducers


def load_calibration(
    probe: Probe, study: ProbeStudy, inputs: Inputs, transducers: Transducers
) -> tuple[Calibration, frozenset[str]]:
    """The calibration, and the channels of its table that were recorded in volts."""
    key = f'[[probe]] "{probe.name}"'
    try:
        if probe.quartics:
            return from_quartics(**probe.quartics.model_dump()), frozenset()
        if probe.uncalibrated and probe.hole_angle:
            return from_sphere_theory(probe.hole_angle, probe.method or "kh-kv"), frozenset()
    except InputError as error:
        raise InputError(f"{inputs.study}, {key}: {error}") from None
    path = inputs.find(probe.calibration, key)
    if is_calibration_file(path):
        saved = read_calibration(path)
        if probe.method not in (None, saved.method):
            raise InputError(
                f'{inputs.study}, {key}: {path.name} was fitted for the method "{saved.method}". Remove '
                f"the key method, or calibrate again with --method {probe.method}."
            )
        return saved, frozenset()
    fluid = probe.calibration_fluid or study.fluid
    in_volts = set()

    def density(temperature: np.ndarray | None) -> np.ndarray:
        if temperature is None and fluid.density is None and fluid.temperature is None:
            raise InputError(
                f"{path}: the water's temperature is unknown. Add a temperature or dynamic_pressure column."
            )
        return np.asarray(fluid.density_at(fluid.temperature if temperature is None else temperature))

    def to_pressure(table: Table, channel: str) -> np.ndarray:
        if recorded_as(table, channel) == "pressure":
            return read_channel(table, study, [probe.name], 0, channel, "pressure")
        in_volts.add(channel)
        return transducers.fit(probe.name, channel).nominal(table.numbers(channel, "voltage"))

    table, _ = read_calibration_table(
        path,
        order=probe.order,
        density=density,
        pitch_sign=probe.pitch_sign,
        yaw_sign=probe.yaw_sign,
        to_pressure=to_pressure,
        probe=probe.name,
        **probe.table_options(),
    )
    calibration = fit_calibration(
        table,
        probe.method or "omni",
        curves=probe.curves,
        constants=probe.constants,
        tolerance=probe.tolerance,
    )
    return calibration, frozenset(in_volts)
