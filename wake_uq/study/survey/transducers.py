"""Channels recorded in volts, turned into pressures by the transducers' own calibrations."""

from __future__ import annotations

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.tables.read import read_table
from wake_uq.formats.units import kind_of
from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.probe_study import Transducer
from wake_uq.uncertainty.fit import PolynomialFit, fit_polynomial

# A reading may pass the outermost calibration level by this part of the span: zero often does.
_MARGIN = 0.05


class Transducers:
    def __init__(self, declared: list[Transducer], inputs: Inputs) -> None:
        self._study = inputs.study
        self._fits = [(transducer, _fit(transducer, inputs)) for transducer in declared]

    def fit(self, probe: str, channel: str) -> PolynomialFit:
        serving = [(transducer.name, fit) for transducer, fit in self._fits if transducer.serves(probe, channel)]
        if len(serving) == 1:
            return serving[0][1]
        place = f'{self._study}: {channel} of probe "{probe}" was recorded in volts'
        if serving:
            raise InputError(
                f'{place}, and both "{serving[0][0]}" and "{serving[1][0]}" serve it. '
                "Narrow them down with the keys probes and channels."
            )
        raise InputError(
            f"{place}, but no transducer serves it. Add a [[transducer]] section with name, "
            f'calibration (a table of voltage and pressure) and channels = ["{channel}"].'
        )


def beyond_range(fit: PolynomialFit, volts: np.ndarray) -> np.ndarray:
    margin = _MARGIN * (fit.highest - fit.lowest)
    return (volts < fit.lowest - margin) | (volts > fit.highest + margin)


def volts_at(fit: PolynomialFit, pressure: np.ndarray) -> np.ndarray:
    """The voltage that reads as `pressure`, closely enough to look up the fit's error there."""
    return fit.lowest + (pressure - fit.nominal(np.array(fit.lowest))) / sensitivity(fit)


def sensitivity(fit: PolynomialFit) -> float:
    """Pa per V across the range."""
    return float(np.diff(fit.nominal(np.array([fit.lowest, fit.highest])))[0] / (fit.highest - fit.lowest))


def _fit(transducer: Transducer, inputs: Inputs) -> PolynomialFit:
    path = inputs.find(transducer.calibration, f'[[transducer]] "{transducer.name}"')
    table = read_table(path, units_key="transducer.units", **transducer.table_options())
    in_volts = [name for name in table.names if kind_of(table.unit(name) or "-") == "voltage"]
    volts = table.numbers(in_volts[0] if len(in_volts) == 1 else "voltage", "voltage")
    pressure = table.numbers("pressure", "pressure")
    identity = f"{inputs.checksums[transducer.calibration]}/transducer/{transducer.name}/{transducer.degree}"
    try:
        return fit_polynomial(volts, pressure, transducer.degree, name="transducer calibration", identity=identity)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
