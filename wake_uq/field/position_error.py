"""The error of measuring slightly beside the intended point."""

from __future__ import annotations

import numpy as np

from wake_uq.field.gradients import Gradients
from wake_uq.uncertainty.uncertain import Uncertain


def at_intended_position(values: Uncertain, gradients: Gradients, dy: Uncertain, dz: Uncertain) -> Uncertain:
    """The field at the intended points, given that it was measured at an uncertain (dy, dz) from them."""
    known = np.nan_to_num(values.value)
    return values - dy * (gradients.dy @ known) - dz * (gradients.dz @ known)
