"""Other spellings of the column names: θ, r/R, Stbd, "Run no.", p_top_kPa."""

import re
from functools import lru_cache

from wake_uq.formats.units import common_unit

POSITIONS = ("radius", "r_over_r", "theta", "y", "z", "point")

_WORDS = {
    "centre": "ctr cen cent centr central",
    "bottom": "bot bott btm",
    "starboard": "stbd stb starbd starb",
    "static": "stat",
    "total": "tot",
    "p": "pressure press",
    "dp": "δp ∆p deltap",
    "theta": "θ",
    "temperature": "temp",
    "speed": "velocity vel",
}
_NAMES = {
    "run": "run_no run_nr run_number run_id",
    "probe": "probe_no probe_nr probe_number probe_id probe_name",
    "point": "point_no point_nr point_number point_id point_name point_label",
    "radius": "radial_position",
    "r_over_r": "r_r",
    "theta": "theta_angle angle_theta position_angle angular_position",
    "pitch": "pitch_angle",
    "yaw": "yaw_angle",
    "roll": "roll_angle",
    "carriage_speed": "tow_speed towing_speed model_speed v_carriage",
    "dynamic_pressure": "dynamic_p dyn_p p_dyn p_dynamic q_dyn",
    "temperature": "water_temperature temperature_water t_water",
    "density": "water_density rho ρ",
    "time": "elapsed_time sample_time",
}
# A single letter is one of ours only with a unit of the right kind.
_LETTERS = {
    ("t", "time"): "time",
    ("t", "temperature"): "temperature",
    ("r", "length"): "radius",
    ("q", "pressure"): "dynamic_pressure",
    ("p", "pressure"): "pressure",
}
_WORD_OF, _NAME_OF = ({other: ours for ours, others in t.items() for other in others.split()} for t in (_WORDS, _NAMES))
_HOLES = "centre|top|bottom|port|starboard|static|total"
_JOINED = re.compile(rf"(d?p)({_HOLES}|{'|'.join(_WORD_OF)})")
_GAUGE = re.compile(rf"({_HOLES})(?:_hole)?(?:_p)?")
# Short units such as s, m or V also end names, so they count only after a slash, a comma or "in".
_UNIT_AT_END = re.compile(
    r"(.+?)(?:_?(°[cf]?)|_(k?pa|hpa|mbar|psi|torr|mmh2o|mm|deg[cf]?|rad|mps|m/s|kg/m3)|(?:_/_|,_?|_in_)([^_,]+))"
)


@lru_cache(maxsize=4096)
def meaning(name: str, unit: str | None) -> tuple[str, str | None]:
    """Our name for a column with this normalised name and this unit, and any unit that the name itself holds."""
    stem, in_name = without_unit(name)
    ours = "_".join(_WORD_OF.get(word, word) for word in words_of(stem))
    if joined := _JOINED.fullmatch(ours):
        ours = f"{joined[1]}_{_WORD_OF.get(joined[2], joined[2])}"
    if (gauge := _GAUGE.fullmatch(ours)) and (unit or in_name or ours.endswith("_p")):
        ours = f"p_{gauge[1]}"
    found = common_unit(unit or in_name or "")
    return _LETTERS.get((ours, found.kind if found else "")) or _NAME_OF.get(ours, ours), in_name


def without_unit(name: str) -> tuple[str, str | None]:
    """The name and the unit of "p_top_kpa" or "p_top,_kpa"."""
    if name in ("time_s", "time_sec"):
        return "time", "s"
    match = _UNIT_AT_END.fullmatch(name[:200])
    unit = match and next(filter(None, match.groups()[1:]))
    return (match[1], unit) if match and unit and common_unit(unit) else (name, None)


def words_of(name: str) -> list[str]:
    return re.findall(r"(?:[^\W_]|∆)+", name)
