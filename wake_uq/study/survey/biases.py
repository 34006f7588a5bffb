"""The declared bias sources as errors on the readings they act on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.study.schema.bias import ON_CHANNELS, ProbeBias
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.readings import Readings, Runs
from wake_uq.study.survey.zeros import ZERO_DRIFT
from wake_uq.uncertainty.source import Source, correlate
from wake_uq.uncertainty.uncertain import Uncertain


class Biases:
    """Knows which variable of each source a reading meets. An error is what must be added to a record."""

    def __init__(
        self, study: ProbeStudy, runs: Runs, tables: Mapping[str, tuple[int, Sequence[str]]], identity: str
    ) -> None:
        """`tables` gives the number of points and the channels of each probe's calibration."""
        self._declared = study.bias
        self._acting: set[str] = set()
        self._runs = len(runs.names)
        self._probes = [readings.probe for readings in runs.probes]
        recorded = {name for readings in runs.probes for name in readings.channels}
        self._channels = sorted(recorded.union(*(names for _, names in tables.values())))
        self._rows = {
            "survey": np.cumsum([0, *(len(readings) for readings in runs.probes)]),
            "calibration": np.cumsum([0, *(tables[name][0] for name in self._probes)]),
        }
        for bias in study.bias:
            for channel in bias.channels or []:
                if channel not in self._channels:
                    raise InputError(
                        f'[[bias]] "{bias.name}" names the channel "{channel}", which was not recorded. '
                        f"Choose from: {', '.join(self._channels)}."
                    )
        sources = [bias.source(self._size(bias), f"{identity}/bias/{bias.name}") for bias in study.bias]
        self._sources = correlate(sources, [(c.between[0], c.between[1], c.r) for c in study.correlation])
        pairs = 1 + max((int(r.zeros.pair.max()) for r in runs.probes if r.zeros), default=0)
        size = pairs * len(self._probes) * len(self._channels)
        self._drift = Source(ZERO_DRIFT, size, identity=f"{identity}/zeros")

    def declares(self, on: str, during: str = "survey") -> bool:
        return any(bias.on == on and bias.during in (during, "both") for bias in self._declared)

    @property
    def idle(self) -> list[str]:
        """The sources on channels that have met no reading so far."""
        return [bias.name for bias in self._declared if bias.on in ON_CHANNELS and bias.name not in self._acting]

    def error(
        self,
        on: str,
        readings: Readings,
        recorded: Any = 0.0,
        *,
        channel: str | None = None,
        pascal_per_volt: Any = None,
        calibration_point: np.ndarray | None = None,
    ) -> Uncertain:
        """The sum of the errors on one quantity whose values were `recorded`.

        With `calibration_point`, the nearest one to each reading, these are the errors during calibration.
        """
        during = "survey" if calibration_point is None else "calibration"
        total = Uncertain.exact(np.zeros(len(readings)))
        for bias, source in zip(self._declared, self._sources, strict=True):
            if not bias.acts(on, during, readings.probe, channel):
                continue
            if on == "signal" and bias.amount.kind not in ("ratio", readings.kinds[channel or ""]):
                continue
            self._acting.add(bias.name)
            if bias.amount.kind == "voltage" and pascal_per_volt is None:
                raise InputError(
                    f'[[bias]] "{bias.name}" is in volts, but no [[transducer]] serves {channel} of probe '
                    f'"{readings.probe}". Give the limit as a pressure.'
                )
            per_unit = {"ratio": recorded, "voltage": pascal_per_volt}.get(bias.amount.kind, 1.0)
            scale = np.broadcast_to(bias.amount.standard * np.nan_to_num(per_unit), len(readings))
            total = total + source.errors(scale, self._variable(bias, readings, channel, calibration_point))
        return total

    def zero_drift(self, readings: Readings, channel: str, pascal_per_unit: float = 1.0) -> Uncertain | float:
        """The error of an interpolated zero, which a channel shares between one pair of zeros.

        The 95 % limit is the change between the two: half of it is the standard error midway, whether the
        zero wanders, jumps once, or is only noisy.
        """
        zeros = readings.zeros
        if zeros is None or channel not in zeros.drift:
            return 0.0
        owner = zeros.pair * len(self._probes) + self._probes.index(readings.probe)
        limit = np.abs(np.nan_to_num(zeros.drift[channel]) * pascal_per_unit)
        return self._drift.errors(limit / 2, owner * len(self._channels) + self._channels.index(channel))

    def _size(self, bias: ProbeBias) -> int:
        in_calibration = bias.during == "calibration"
        rows = max(1, int(self._rows["calibration" if in_calibration else "survey"][-1]))
        return {
            "survey": 1,
            "probe": len(self._probes),
            "channel": len(self._probes) * len(self._channels),
            "run": rows if in_calibration else self._runs,
            "reading": rows * (len(self._channels) if bias.on in ON_CHANNELS else 1),
        }[bias.sharing]

    def _variable(
        self, bias: ProbeBias, readings: Readings, channel: str | None, calibration_point: np.ndarray | None
    ) -> Any:
        probe = self._probes.index(readings.probe)
        if calibration_point is None:
            run, row = readings.run, self._rows["survey"][probe] + np.arange(len(readings))
        else:
            run = row = self._rows["calibration"][probe] + calibration_point
        owner = {"survey": 0, "probe": probe, "channel": probe, "run": run, "reading": row}[bias.sharing]
        if channel is not None and bias.sharing in ("channel", "reading"):
            return owner * len(self._channels) + self._channels.index(channel)
        return owner
