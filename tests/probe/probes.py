"""Simulated probes with closed-form heads, written without the package's own geometry."""

from dataclasses import dataclass

import numpy as np

from wake_uq.probe.table import CalibrationTable

Q = 1124.0
METHODS = ("omni", "kh-kv", "modified-omni")
ABSOLUTE = ("p_centre", "p_top", "p_bottom", "p_port", "p_starboard")
FROM_CENTRE = ("dp_centre_top", "dp_centre_bottom", "dp_centre_port", "dp_centre_starboard")
THREE_GAUGES = ("dp_bottom_top", "dp_port_starboard", "dp_centre_static")


def unit(pitch, yaw):
    return np.array([np.cos(pitch) * np.cos(yaw), np.cos(pitch) * np.sin(yaw), np.sin(pitch) + 0 * yaw])


def sphere(gamma):
    return 1 - 2.25 * np.sin(gamma) ** 2


def kinked(gamma):
    """A cone-like head whose slope changes abruptly where the flow separates."""
    return 1 - 0.9 * gamma**2 / np.sqrt(0.15 + gamma**2) + 0.5 * np.maximum(gamma - 1.1, 0)


@dataclass(frozen=True)
class Probe:
    """Angles in degrees: of the side holes, of each hole's random misplacement, and of the zero's pitch."""

    holes: float = 40.0
    skew: float = 0.0
    zero: float = 0.0
    law: object = sphere

    def heads(self, pitch, yaw, q=Q):
        facing = self.holes * np.array([[0, -1, 1, 0, 0], [0, 0, 0, 1, -1]])
        facing = facing + self.skew * np.random.default_rng(1).standard_normal((2, 5))
        cosines = np.tensordot(unit(*np.radians(facing)), self._as_seen(unit(pitch, yaw)), (0, 0))
        heads = q * self.law(np.arccos(np.clip(cosines, -1, 1)))
        return {
            **{name[2:]: head for name, head in zip(ABSOLUTE, heads, strict=True)},
            "static": 0 * heads[0],
        }

    def _as_seen(self, flow):
        cos, sin = np.cos(np.radians(self.zero)), np.sin(np.radians(self.zero))
        return np.array([cos * flow[0] + sin * flow[2], flow[1], cos * flow[2] - sin * flow[0]])

    def read(self, pitch, yaw, q=Q, gauges=ABSOLUTE, noise=0.0, level=0.0, seed=0):
        heads, random = self.heads(pitch, yaw, q), np.random.default_rng(seed)
        channels = {}
        for name in gauges:
            _, first, *second = name.split("_")
            reading = heads[first] - (heads[second[0]] if second else -level)
            channels[name] = reading + noise * random.standard_normal(reading.shape)
        return channels

    def table(self, directions=None, **options):
        pitch, yaw = directions or grid()
        return CalibrationTable("simulated", pitch, yaw, self.read(pitch, yaw, **options), Q + 0 * pitch)


def grid(limit=30, step=5):
    axis = np.radians(np.arange(-limit, limit + step / 2, step))
    return tuple(x.ravel() for x in np.meshgrid(axis, axis))


def cross(limit=30, step=5):
    axis = np.radians(np.arange(-limit, limit + step / 2, step))
    return np.r_[axis, 0 * axis], np.r_[0 * axis, axis]


def scattered(limit=30, count=400, seed=2):
    return tuple(np.radians(np.random.default_rng(seed).uniform(-limit, limit, (2, count))))


def reduced(calibration, channels):
    return calibration.reduce(calibration.signals(channels), Q)


def errors(flow, pitch, yaw, q=Q):
    return np.array([flow.pitch - pitch, flow.yaw - yaw, np.sqrt(flow.dynamic_pressure / q) - 1])


def rms(values, axis=None):
    return np.sqrt(np.mean(np.square(values), axis=axis))
