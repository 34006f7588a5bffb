"""The declared position errors of a survey."""

from __future__ import annotations

import numpy as np

from wake_uq.field.gradients import Gradients
from wake_uq.field.points import Points
from wake_uq.study.schema.bias import POSITIONS
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.survey.biases import Biases
from wake_uq.study.survey.readings import Readings
from wake_uq.uncertainty.uncertain import Uncertain


def displacement(readings: Readings, points: Points, study: ProbeStudy, biases: Biases) -> list[Uncertain]:
    """How far each reading lay from its intended position, in y and in z."""
    radius, theta, y, z = (getattr(points, name)[readings.point] for name in POSITIONS)
    outward = biases.error("radius", readings, radius)
    onward = biases.error("theta", readings) * radius
    sin, cos = np.sin(theta), np.cos(theta)
    return [
        biases.error("y", readings, y + study.model.shaft_y) - outward * sin - onward * cos,
        biases.error("z", readings, z + study.model.shaft_z) + outward * cos - onward * sin,
    ]


def unassessed_positions(study: ProbeStudy, gradients: Gradients | None, valid: np.ndarray) -> list[str]:
    """A sentence for each position error that cannot act everywhere, for want of a measured gradient."""
    known = {"radius": "known_radial", "theta": "known_tangential", "y": "known_y", "z": "known_z"}
    sentences = []
    for bias in study.bias:
        if bias.on in known:
            lacking = valid & ~getattr(gradients, known[bias.on]) if gradients else valid
            if lacking.any():
                sentences.append(
                    f'"{bias.name}" at {lacking.sum()} of {valid.sum()} points: it acts through the gradient along '
                    f"{bias.on}, which was not measured there."
                )
    return sentences
