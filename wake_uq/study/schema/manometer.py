"""A manometer board, and the bias sources that come with it."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from wake_uq.fluid import STANDARD_GRAVITY, water_density
from wake_uq.formats.toml import Density, Section, Temperature
from wake_uq.instruments.manometer import AIR_DENSITY, mercury_density, pascal_per_metre
from wake_uq.study.schema.bias import ProbeBias
from wake_uq.study.schema.common import ColumnNames, Fluid, Name, Names, Size

_ROOM_TEMPERATURE = 20.0


class Manometer(Section):
    """Water stands under air. Mercury stands under the fluid that is measured."""

    name: Name = "manometer"
    liquid: Literal["water", "mercury"]
    resolution: Size
    temperature: Temperature | None = None
    density: Annotated[Density, Field(gt=AIR_DENSITY)] | None = None
    density_limit: Annotated[str, Field(pattern=r"^\s*\d+([.,]\d+)?\s*%\s*$")] = "0.1 %"
    gravity: Annotated[float, Field(gt=9.7, lt=9.9)] = STANDARD_GRAVITY
    during: Literal["survey", "both"] = "survey"
    probes: Names | None = None
    channels: ColumnNames | None = None

    def serves(self, probe: str, channel: str) -> bool:
        return probe in (self.probes or [probe]) and channel in (self.channels or [channel])

    def pascal_per_metre(self, fluid: Fluid) -> float:
        temperature = next(t for t in (self.temperature, fluid.temperature, _ROOM_TEMPERATURE) if t is not None)
        if self.liquid == "water":
            return pascal_per_metre(self.density or water_density(temperature, fluid.salt), AIR_DENSITY, self.gravity)
        liquid = self.density or mercury_density(temperature)
        return pascal_per_metre(liquid, float(fluid.density_at(temperature)), self.gravity)

    def sources(self, fluid: Fluid) -> list[ProbeBias]:
        half_step = f"{self.resolution / 2 * self.pascal_per_metre(fluid):.5g} Pa"
        served = {"on": "pressure", "probes": self.probes, "channels": self.channels}
        resolution = {"limit": half_step, "distribution": "rectangular", "shared_by": "reading"}
        density = {"limit": self.density_limit, "shared_by": "survey", "during": self.during}
        return [
            ProbeBias.model_validate({"name": f"{self.name} {what}"} | served | keys)
            for what, keys in (("resolution", resolution), ("liquid density", density))
        ]
