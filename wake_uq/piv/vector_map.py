"""One PIV vector map, in the camera's axes and as its file has it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np


class Status(IntEnum):
    """What the PIV software said of a vector."""

    MEASURED = 0
    REPLACED = 1
    REJECTED = 2
    MASKED = 3


@dataclass(frozen=True, eq=False)
class VectorMap:
    """`components[c, j, i]` belongs to `(x[i], y[j])`, both ascending, and is NaN unless it was measured.

    A unit is None where the file states none. A `vector_unit` of "px" or "m" is a displacement between the
    pulses. `y_down` is True only if the file says that its y runs down the image; no sign has been changed.
    `pixel_size` (metres in the flow) and `pulse_delay` (seconds) are the header's, where it has them.
    `z` is the plane's place along its normal, in the unit of x and y, where the file states it.
    """

    x: np.ndarray
    y: np.ndarray
    components: np.ndarray
    status: np.ndarray
    format: str
    length_unit: Literal["m", "px"] | None = None
    vector_unit: Literal["m/s", "px", "m"] | None = None
    y_down: bool = False
    pixel_size: float | None = None
    pulse_delay: float | None = None
    z: float | None = None
