"""The number that each rule compares with."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wake_uq.audit.verdict import Verdict
from wake_uq.formats.units import parse_quantity, to_si

_KINDS = {"deg": "angle", "s": "time", "min": "time", "Pa": "pressure", "%": "ratio"}
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Limit:
    """`value` and `slack` are in `unit`. Breaking a `binding` limit fails the rule; breaking any other warns.

    `slack` allows for jitter in a setting. `of` follows the number when the limit is written out.
    """

    bound: Literal["above", "at least", "at most"]
    value: float
    unit: str = ""
    of: str = ""
    binding: bool = False
    origin: Literal["source", "wake-uq", "facility"] = "source"
    slack: float = 0.0

    def __str__(self) -> str:
        whose = {"source": "", "wake-uq": " (wake-uq's own limit)", "facility": " (the facility's limit)"}
        return f"{self.bound} {self._written(self.value)} {self.of}".rstrip() + whose[self.origin]

    @property
    def breach(self) -> Literal["fail", "warn"]:
        return "fail" if self.binding else "warn"

    def read(self, text: str) -> float:
        """A number as a user writes it, in this limit's unit."""
        if self.unit in _KINDS:
            return parse_quantity(text, _KINDS[self.unit]) / self._factor
        return float(text.removesuffix(self.unit))

    def excess(self, value: float | np.ndarray) -> float | np.ndarray:
        """How far a value in SI lies on the wrong side, in this limit's unit."""
        return (value / self._factor - self.value) * (1 if self.bound == "at most" else -1)

    def holds(self, value: float | np.ndarray) -> np.ndarray:
        margin = self.slack + _ROUNDING * self.value * (-1 if self.bound == "above" else 1)
        return np.asarray(self.excess(value) <= margin)

    def show(self, value: float) -> str:
        """With as many digits as it takes to tell a breach from the limit."""
        number = value / self._factor
        for digits in range(3, 10):
            if self.holds(value) or self._written(number, digits) != self._written(self.value, digits):
                break
        return self._written(number, digits)

    def judge(self, value: float, subject: str, remedy: str, evidence: str, of: str = "") -> Verdict:
        """`subject` and `of` stand before and after the value in the message."""
        holds, measured = self.holds(value), f"{self.show(value)} {of}".rstrip()
        status: Literal["pass", "fail", "warn"] = "pass" if holds else self.breach
        message = f"{subject} is {measured}."
        return Verdict(status, message, measured, "" if holds else remedy, evidence, float(self.excess(value)))

    @property
    def _factor(self) -> float:
        return float(to_si(1.0, self.unit, _KINDS[self.unit])) if self.unit in _KINDS else 1.0

    def _written(self, number: float, digits: int = 3) -> str:
        text = f"{number:.0f}" if abs(number) >= 10**digits else f"{round(number, 9):z.{digits}g}"
        return f"{text}°" if self.unit == "deg" else f"{text} {self.unit}".rstrip()


_TENTH_INCH_OF_WATER = 24.9

LIMITS = {
    "probe-reynolds": Limit("above", 1000, binding=True),
    "hole-reynolds": Limit("above", 100, binding=True),
    "hole-ratio": Limit("at most", 2, "", "times larger or smaller than 0.1", origin="wake-uq"),
    "probe-size": Limit("at most", 0.2, "%", "of the model's length", origin="wake-uq"),
    "side-hole-angle": Limit("at most", 40, "deg"),
    "wall-clearance": Limit("at least", 1, "", "× the probe's diameter", binding=True),
    "traverse-extent": Limit("at least", 100, "%", "of the draft and of half the beam", binding=True),
    "transducer-age": Limit("at most", 92, "days"),
    "transducer-range": Limit("at most", 100, "%", "of the range", binding=True),
    "zero-drift": Limit("at most", 0.5, "%", "of the carriage's dynamic pressure", origin="wake-uq"),
    "calibration-range": Limit("at least", 30, "deg", "each way, with every reading inside", slack=0.5),
    "calibration-step": Limit("at most", 5, "deg", slack=0.25),
    "calibration-speed": Limit("at most", 2, "", "times faster or slower than the survey", origin="wake-uq"),
    "calibration-submergence": Limit("above", 1, "", "× the rake's length", binding=True),
    "calibration-repeats": Limit("at least", 1, "", "direction"),
    "zero-shift": Limit("at most", 3, "deg", origin="wake-uq"),
    "hole-alignment": Limit("at most", 2, "deg", origin="wake-uq"),
    "angular-spacing": Limit("at most", 10, "deg", binding=True, slack=0.5),
    "disc-coverage": Limit("at least", 80, "%", "of the disc's area", origin="wake-uq"),
    "sampling-time": Limit("at least", 5, "s", slack=0.05),
    "long-samples": Limit("at least", 30, "s", "at two points", slack=0.3),
    "waiting-time": Limit("at least", 12, "min"),
    "carriage-speed": Limit("at most", 2, "%", "of the median speed", origin="wake-uq"),
    "flow-angle": Limit("at most", 30, "deg", "unless the method is modified-omni"),
    "thirteen-hole-angle": Limit("at most", 25, "deg"),
    "axial-agreement": Limit("at most", 2, "%", "of the carriage speed", origin="wake-uq"),
    "net-head-agreement": Limit("at most", _TENTH_INCH_OF_WATER, "Pa", "or 0.1 inch of water"),
    "repeat-agreement": Limit("at most", _TENTH_INCH_OF_WATER, "Pa", "or 0.1 inch of water"),
    "coverage-factor": Limit("at least", 8, "", "repeats where the factor is 2", binding=True),
    "piv-maps": Limit("at least", 1200, "", "maps", slack=60),
    "piv-displacement": Limit("at most", 12, "px", origin="wake-uq"),
    "spurious-vectors": Limit("at most", 5, "%", "of the measured vectors", origin="wake-uq"),
    "piv-repeats": Limit("at least", 8, "", "realisations"),
    "overlap-agreement": Limit("at least", 80, "%", "of the points", origin="wake-uq"),
}
