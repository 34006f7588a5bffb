"""What every result records of the study it came from."""

from __future__ import annotations

from typing import Any

from wake_uq.study.inputs import Inputs
from wake_uq.study.schema.common import StudyBase
from wake_uq.version import VERSION


def about(study: StudyBase, inputs: Inputs, kind: str) -> dict[str, Any]:
    return {
        "kind": kind,
        "title": study.title or inputs.study.name,
        "simulated": study.is_simulated,
        "version": VERSION,
        "rule": study.uncertainty.rule,
        "precision_of": study.uncertainty.precision_of,
        "geometry": study.model.model_dump(include={"propeller_radius", "hub_radius", "shaft_y", "shaft_z"}),
        "inputs": inputs.checksums,
    }
