"""The pressure that a column of liquid stands for."""

from __future__ import annotations

AIR_DENSITY = 1.2


def mercury_density(temperature: float) -> float:
    """kg/m³ at °C, within 0.002 % from 0 to 40 °C."""
    return 13595.1 / (1 + 1.818e-4 * temperature)


def pascal_per_metre(liquid: float, above: float, gravity: float) -> float:
    """What fills the tubes `above` the liquid weighs too: under water, mercury shows 12.6 times its height."""
    return (liquid - above) * gravity
