"""The study file of a simulated campaign: the set-up of a user's study, pointed at the virtual tank's tables."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from wake_uq.study.schema.common import STUDY_FORMAT
from wake_uq.study.schema.probe_study import ProbeStudy

# The other keys describe the user's own files, which the simulated tables replace.
_MODEL_KEYS = ("length", "propeller_radius", "hub_radius", "shaft_y", "shaft_z", "symmetric")
_SURVEY_KEYS = ("traverse", "shear", "harmonics", "position_tolerance")
_PROBE_KEYS = (
    "name", "method", "curves", "tolerance", "roll", "diameter", "hole_diameter", "hole_offset", "hole_offset_limit",
)  # fmt: skip


def simulated_study(written: Mapping[str, Any], study: ProbeStudy) -> dict[str, Any]:
    """`written` holds the keys of the file that `study` was read from."""
    probes = [
        ({"method": "kh-kv"} if "quartics" in probe else {})
        | _only(probe, _PROBE_KEYS)
        | {"calibration": f"calibration-{number}.csv"}
        for number, probe in enumerate(written["probe"], 1)
    ]
    biases = zip(written.get("bias", []), study.bias, strict=True)
    return {
        "format": STUDY_FORMAT,
        "title": study.title or "Simulated survey",
        "simulated": True,
        "model": _only(written.get("model", {}), _MODEL_KEYS),
        "fluid": {"temperature": "15 degC"} | written["fluid"],
        "survey": {"runs": "runs.csv"} | _only(written["survey"], _SURVEY_KEYS),
        "uncertainty": written.get("uncertainty", {}),
        "probe": probes,
        "bias": [keys for keys, bias in biases if _can_be_planted(bias)],
    }


def left_out(study: ProbeStudy) -> list[str]:
    """What the study describes and the virtual tank does not have."""
    present = {
        "the transducers' calibrations": study.transducer,
        "correlations between sources": study.correlation,
        "the shaft's inclination": study.model.shaft_inclination,
    }
    biases = [f'the bias "{bias.name}"' for bias in study.bias if not _can_be_planted(bias)]
    return [name for name, given in present.items() if given] + biases


def study_text(keys: Mapping[str, Any]) -> str:
    sections = {name: value for name, value in keys.items() if isinstance(value, dict | list)}
    lines = ["# A simulated survey: no model was towed.", *_lines(_only(keys, [k for k in keys if k not in sections]))]
    for name, section in sections.items():
        heading, entries = (f"[{name}]", [section]) if isinstance(section, dict) else (f"[[{name}]]", section)
        for entry in filter(None, entries):
            lines += ["", heading, *_lines(entry)]
    return "\n".join(lines) + "\n"


def _can_be_planted(bias: Any) -> bool:
    """The tank records each hole's own pressure, in Pa."""
    return bias.amount.kind != "voltage" and all(name.startswith("p_") for name in bias.channels or [])


def _only(keys: Mapping[str, Any], wanted: Any) -> dict[str, Any]:
    return {name: value for name, value in keys.items() if name in wanted}


def _lines(keys: Mapping[str, Any]) -> Iterator[str]:
    # JSON and TOML spell strings, finite numbers, truth values and lists of them alike.
    for name, value in keys.items():
        yield f"{name} = {value if isinstance(value, float) else json.dumps(value, ensure_ascii=False)}"
