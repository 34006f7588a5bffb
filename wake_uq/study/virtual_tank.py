"""The virtual tank that a study describes: its probes, its water and its declared biases, drawn."""

from __future__ import annotations

from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.simulation.errors import PlantedBias, generator_for
from wake_uq.simulation.sphere_probe import SphereProbe
from wake_uq.simulation.tank import VirtualTank
from wake_uq.simulation.wake import ShipWake
from wake_uq.study.schema.probe import Probe
from wake_uq.study.schema.probe_study import ProbeStudy


def virtual_tank(study: ProbeStudy, seed: int, **settings: Any) -> VirtualTank:
    """`settings` replace the tank's other defaults, such as its flow or noise."""
    if study.other_instrument:
        raise InputError(
            f'the virtual tank has five-hole probes only, and no "{study.probe[0].instrument}". '
            "studies/ has simulated examples of other instruments."
        )
    planted = [
        PlantedBias(
            bias.name,
            bias.on,
            bias.amount.standard,
            bias.amount.kind == "ratio",
            bias.sharing,
            bias.during,
            bias.distribution,
            bias.probes,
            bias.channels,
        )
        for bias in study.bias
    ]
    described: dict[str, Any] = {
        "flow": ShipWake(study.model.propeller_radius or 0.1),
        "probes": {probe.name: _made(probe, seed) for probe in study.probe},
        "temperature": 15.0 if study.fluid.temperature is None else study.fluid.temperature,
        "salinity": study.fluid.salt,
        "biases": planted,
        "seed": seed,
    }
    return VirtualTank(**(described | settings))


def _made(probe: Probe, seed: int) -> SphereProbe:
    offset = probe.hole_offset or 0.0
    angle = np.arcsin(min(2 * offset / probe.diameter, 0.8)) if offset and probe.diameter else np.radians(30)
    stretch = 1 + probe.relative_offset_limit / 2 * generator_for(seed, "hole offset", probe.name).standard_normal()
    return SphereProbe.imperfect(generator_for(seed, "workshop", probe.name), angle, offset * stretch)
