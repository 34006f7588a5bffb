"""The unit and the meaning of each column of a result's tables."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from wake_uq.formats.field_columns import COMPONENTS

RATIO = "-"
POSITIONS = ("x", "y", "z", "r_over_R", "radius", "theta_deg")
LABELS = (*POSITIONS, "station", "fraction", "point", "plane", "facility", "component", "harmonic", "coefficient")

_QUANTITIES = {
    "u": "mean velocity along x",
    "v": "mean velocity along y",
    "w": "mean velocity along z",
    "vx": "axial velocity",
    "vt": "tangential velocity",
    "vr": "radial velocity",
    "cp": "static pressure coefficient",
    "k": "turbulent kinetic energy",
    "k_planar": "kinetic energy of the fluctuations in the plane",
    "a": "cosine coefficient, or mean",
    "b": "sine coefficient",
    "phase_deg": "phase",
}
_PARTS = {
    "bias": "bias limit of {}",
    "precision": "precision limit of {}",
    "uncertainty": "95 % uncertainty of {}",
    "difference": "difference D in {}",
    "reference": "reference value of {}",
    "facility_bias": "facility bias of {}",
    "tau": "spread between facilities in {}",
    "shear_error": "estimated shear error of {}",
    "turbulence_effect": "effect of turbulence on {}",
    "overlap_difference": "difference between overlapping planes in {}",
    "a": "{} of the first measurement",
    "b": "{} of the second measurement",
}
_PURE_PARTS = {
    "dof": "degrees of freedom of {}",
    "agrees": "1 where {} agrees, 0 where it does not",
    "en": "D over its uncertainty, for {}",
    "chi_squared": "chi squared of {}",
    "birge_ratio": "Birge ratio of {}",
}
_SUFFIXED = re.compile(rf"(.+?)_({'|'.join([*_PARTS, *_PURE_PARTS])})")
_PLACES = {
    "radius": "distance from the shaft",
    "r_over_R": "radius over the propeller's radius",
    "theta_deg": "angle from the top, anticlockwise seen from astern",
}
_SHIP_AXES = {"x": "position, positive aft", "y": "position, positive to starboard", "z": "position, positive up"}
_CAMERA_AXES = {"x": "position in the image, positive to the right", "y": "position in the image, positive up"}
_IN_OWN_UNITS = {
    "axial_difference": ("relative difference of the two planes' axial velocities", RATIO),
    "net_head_difference": ("horizontal less vertical net head", "Pa"),
    "null_imbalance": ("port less starboard pressure, over the head", RATIO),
    "speed_mps": ("speed through the water", "m/s"),
    "flow_angle_deg": ("flow angle in the plane normal to the cylinder", "deg"),
    "twist_deg": ("twist of the strut arm", "deg"),
    "janes_twist_deg": ("twist of the strut arm by Janes's formula", "deg"),
    "fraction": ("distance along the arm over its length", RATIO),
}
_COEFFICIENTS = ("a", "b", "amplitude", "value")


class Meaning(NamedTuple):
    """`unit` is RATIO for a dimensionless quantity, and empty for counts, labels and what is not known."""

    text: str
    unit: str = ""


def meaning_of(name: str, summary: Mapping[str, Any]) -> Meaning:
    if name in _IN_OWN_UNITS:
        return Meaning(*_IN_OWN_UNITS[name])
    in_si = _is_in_si(name, summary)
    if name in POSITIONS:
        length = summary.get("arm", summary).get("length_unit", "m")
        axes = _CAMERA_AXES if in_si and summary["kind"] == "piv" else _SHIP_AXES
        return Meaning((_PLACES | axes)[name], {"r_over_R": RATIO, "theta_deg": "deg"}.get(name, length))
    if summary["kind"] == "calibration":
        quantity = name.partition("_")[0]
        unit = {"pitch": "deg", "yaw": "deg", "cone": "deg", "speed": "%"}.get(quantity, "")
        return Meaning(name.replace("_", " "), unit)
    if match := _SUFFIXED.fullmatch(name):
        whole = meaning_of(match[1], summary)
        if match[2] in _PURE_PARTS:
            return Meaning(_PURE_PARTS[match[2]].format(whole.text))
        return Meaning(_PARTS[match[2]].format(whole.text), whole.unit)
    text = _QUANTITIES.get(name, f"Reynolds stress {name}" if name in COMPONENTS else name.replace("_", " "))
    if name.startswith("vorticity"):
        return Meaning(text, "1/s") if in_si else Meaning(f"{text} (over carriage speed)", "1/m")
    power = 1 if name in _COEFFICIENTS else COMPONENTS.get(name.removesuffix("_planar"))
    if power and summary["kind"] == "strut":
        return Meaning(f"{text} (in the unit of the field)")
    if power and in_si:
        return Meaning(text, "m/s" if power == 1 else "m^2/s^2")
    if power:
        reference = "carriage speed squared" if power == 2 else "carriage speed"
        return Meaning(f"{text} (over {reference})", RATIO)
    if name.startswith("anisotropy") or name == "cp":
        return Meaning(text, RATIO)
    return Meaning(text, "deg" if name == "phase_deg" else "")


def _is_in_si(name: str, summary: Mapping[str, Any]) -> bool:
    """A comparison's velocities can be in SI while its stresses are not. Its harmonics are of velocities."""
    if summary["kind"] != "comparison":
        return bool(summary.get("dimensional"))
    components = summary["components"]
    return any(components[c].get("unit") for c in ([name] if name in components else summary["harmonics"]))


def heading_of(name: str, summary: Mapping[str, Any]) -> str:
    unit = meaning_of(name, summary).unit
    return f"{name} [{unit}]" if unit else name
