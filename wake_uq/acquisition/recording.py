"""What is asked of one carriage run, and what the instruments gave for it. Everything is in SI."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

RunKind = Literal["survey", "zero", "calibration", "piv"]
Setting = dict[str, float | str]
UNNUMBERED = 0
"""The number of an order until its turn comes."""


class RunFailed(Exception):
    """The instruments gave no whole run. Nothing is stored, and the run can be made again."""


@dataclass(frozen=True)
class Order:
    """`setting` is what the operator or the traverse sets, such as {"theta": 0.52}; repeats share it.

    `places` says where that puts each probe: radius and theta, or y and z, or in a calibration pitch and yaw.
    A setting may also be a label: {"point": "A3"}, or {"plane": "xy-3"} for PIV. `number` is the one that the
    run will have in the store. The driver lets `settling` seconds pass and then samples for `seconds`.
    """

    number: int
    kind: RunKind
    setting: Setting
    places: dict[str, Setting]
    speed: float
    seconds: float
    settling: float = 0.0


@dataclass(frozen=True)
class Recording:
    """Raw samples at the times `time`, in seconds. A single typed reading is one sample.

    A column is named "carriage_speed", "temperature" or "PROBE/CHANNEL", like "3/p_top", and its unit is
    "m/s", "degC", "Pa" or "V". `files` holds the checksum of each file that the run came from or consists of.
    `problems` are what the driver or the importer found wrong with it, such as a file that was cut off.
    `part` counts the runs within one file.
    """

    time: np.ndarray
    columns: dict[str, np.ndarray]
    units: dict[str, str]
    instruments: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    simulated: bool = False
    part: int = 1
