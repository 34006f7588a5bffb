"""The declared bias sources of a PIV study, as errors on one plane."""

from __future__ import annotations

from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.study.schema.piv_study import PivStudy, Plane
from wake_uq.uncertainty.source import Source, correlate
from wake_uq.uncertainty.uncertain import Uncertain

_COMPONENTS = 3
_NEEDS = {"displacement": "object_length, image_length and pulse_delay"}


class PivBiases:
    def __init__(self, study: PivStudy, identity: str, place: str) -> None:
        self._study, self._place = study, place
        owners = {"survey": 1, "setup": len(study.setup_names), "plane": len(study.plane)}
        sources = [
            bias.source(
                owners[bias.sharing] * (_COMPONENTS if bias.on == "displacement" else 1), f"{identity}/bias/{bias.name}"
            )
            for bias in study.bias
        ]
        try:
            self._sources = correlate(sources, [(c.between[0], c.between[1], c.r) for c in study.correlation])
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        self._stress = Source("stress bias", owners["setup"], identity=f"{identity}/stress")

    def error(self, on: str, plane: Plane, per_unit: dict[str, Any], component: int = 0) -> Uncertain:
        """`per_unit` turns each kind of limit, such as "ratio" or "pixels", into the unit that is wanted."""
        setup = self._study.setup_of(plane).name
        owners = {"survey": 0, "setup": self._study.setup_names.index(setup), "plane": self._study.plane.index(plane)}
        total = Uncertain.exact(0.0)
        for bias, source in zip(self._study.bias, self._sources, strict=True):
            if bias.on != on or setup not in (bias.setups or [setup]):
                continue
            factor = per_unit[bias.amount.kind]
            if factor is None:
                raise InputError(
                    f'{self._place}, [[bias]] "{bias.name}": the limit "{bias.limit}" needs {_NEEDS.get(on, on)} of '
                    f'the plane "{plane.name}". Add that to [piv] or its [[setup]], or give the limit in per cent.'
                )
            variable = owners[bias.sharing] * _COMPONENTS + component if on == "displacement" else owners[bias.sharing]
            total = total + source.errors(bias.amount.standard * np.nan_to_num(factor), variable)
        return total

    def relative(self, on: str, plane: Plane, nominal: float | None) -> Uncertain:
        """True over stated value. Files in m/s were scaled with the same quantities, so it serves them too."""
        absolute = dict.fromkeys(("length", "pixels", "time", "speed"), nominal and 1 / nominal)
        return 1 + self.error(on, plane, absolute | {"ratio": 1.0})

    def stress_error(self, plane: Plane, limit: np.ndarray) -> Uncertain:
        setup = self._study.setup_names.index(self._study.setup_of(plane).name)
        return self._stress.errors(np.nan_to_num(limit) / 2, setup)
