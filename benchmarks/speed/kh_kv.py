"""One plane of the Kh-Kv method with quartic curves: five inputs, and the axial velocity over carriage speed."""

import numpy as np

from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import propagate

ANGLE = (0.002, 0.29, 0.01, -0.03, 0.004)
G = (0.56, 1.9, -1.1, -1.3, 0.4)
# Each pressure has its own error at each point. All points share the last two.
STANDARD = {"centre": 1.0, "windward": 1.0, "leeward": 1.0, "density": 0.05, "speed": 0.002}


def quartic(c, x):
    return c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * c[4])))


def quartic_slope(c, x):
    return c[1] + x * (2 * c[2] + x * (3 * c[3] + x * (4 * c[4])))


def axial_velocity(centre, windward, leeward, density, speed, functions=np):
    angle = quartic(ANGLE, (windward - leeward) / (2 * centre - windward - leeward))
    in_plane = functions.sqrt(2 * (centre - leeward) / (density * quartic(G, angle)))
    return in_plane * functions.cos(angle) / speed


def readings(points):
    generator = np.random.default_rng(0)
    head, angle = generator.uniform(500, 2000, points), generator.uniform(0, 0.3, points)
    return [*(head * (1 - 2.25 * np.sin(angle - hole) ** 2) for hole in (0, 0.52, -0.52)), 999.1, 2.0]


def with_wake_uq(values):
    inputs = [x + Source(name, np.size(x)).errors(u) for x, (name, u) in zip(values, STANDARD.items(), strict=True)]
    return propagate(axial_velocity, *inputs)
