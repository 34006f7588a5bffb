"""Rules for towed PIV."""

from __future__ import annotations

from wake_uq.audit.evidence import DECLARED, REDUCTION, PivEvidence
from wake_uq.audit.limits import Limit
from wake_uq.audit.rule import GUI, rule
from wake_uq.audit.rules.budget import missing_elements
from wake_uq.audit.verdict import NoData, NotApplicable, Verdict, declared, for_each, worst
from wake_uq.formats.wording import plural
from wake_uq.study.piv.files import find_maps
from wake_uq.study.piv.scale import scale_of
from wake_uq.study.piv.streaming import first_readable
from wake_uq.study.schema.piv_study import Plane, Setup

_MAPS = "the vector files"
_FEWEST_OVERLAPPING = 10
_ELEMENTS = {
    "the image's scale": ("object_length", "image_length"),
    "pulse delay": ("pulse_delay",),
    "carriage speed": ("carriage_speed",),
    "displacement": ("displacement",),
    "position": ("y", "z", "x"),
}


def _first_planes(piv: PivEvidence) -> dict[str, tuple[Setup, Plane]]:
    """Each set-up in use, with its first plane."""
    first: dict[str, tuple[Setup, Plane]] = {}
    for plane in piv.study.plane:
        setup = piv.study.setup_of(plane)
        first.setdefault(setup.name, (setup, plane))
    return first


def _setups(piv: PivEvidence) -> list[Setup]:
    return [setup for setup, _ in _first_planes(piv).values()]


@rule("piv-displacement", "Particle displacement between pulses", f"{GUI} §3")
def piv_displacement(piv: PivEvidence, limit: Limit) -> Verdict:
    def check(setup: Setup) -> Verdict:
        plane = _first_planes(piv)[setup.name][1]
        size = setup.pixel_size or (
            setup.object_length and setup.image_length and setup.object_length / setup.image_length
        )
        pixel_speed, evidence = size and setup.pulse_delay and size / setup.pulse_delay, DECLARED
        if not pixel_speed and piv.result:
            paths = [
                path for runs in find_maps(piv.inputs.study.parent, plane.maps, "") for run in runs for path in run
            ]
            pixel_speed, evidence = scale_of(first_readable(paths, True), setup, "", lambda *_: "").pixel_speed, _MAPS
        lines = 'pixel_size = "0.07 mm" and pulse_delay = "490 us"'
        pixel_speed = declared(pixel_speed or None, "The speed that one pixel stands for", lines, "[piv]")
        remedy = "Shorten the pulse delay. The source has about 10 px in windows of 32 px; waive this for larger ones."
        pixels = (plane.carriage_speed or piv.study.piv.carriage_speed) / pixel_speed
        return limit.judge(pixels, "At carriage speed, the displacement", remedy, evidence)

    return for_each(_setups(piv), check, "set-up")


@rule("piv-maps", "Vector maps in each plane", f"{GUI} §3")
def piv_maps(piv: PivEvidence, limit: Limit) -> Verdict:
    remedy = "Record more carriage runs. The convergence curves of wake-uq run show what they would gain."
    return worst(
        limit.judge(
            p["maps"] // p["repeats"], f'The fewest in a realisation, in plane "{p["name"]}",', remedy, _MAPS, "maps"
        )
        for p in piv.result.details["planes"]
    )


@rule("spurious-vectors", "Removal of spurious vectors", f"{GUI} §3")
def spurious_vectors(piv: PivEvidence, limit: Limit) -> Verdict:
    if piv.study.piv.filter == "none":
        remedy = 'Unless the PIV program has validated the maps, remove filter = "none" from [piv].'
        return Verdict(limit.breach, "No filter looks for spurious vectors.", "no filter", remedy, DECLARED)
    removed, kept = (int(piv.result.facts[name].sum()) for name in ("spurious", "count"))
    if not removed + kept:
        raise NoData("No map has a valid vector.", "Check the maps and their validity column.")
    remedy = "Improve the seeding or the evaluation, and check that the filter is not cutting true fluctuations."
    return limit.judge(removed / (removed + kept), "What the filter removes", remedy, REDUCTION, limit.of)


@rule("overlap-agreement", "Agreement of overlapping planes", f"{GUI} §5.2, equation 25")
def overlap_agreement(piv: PivEvidence, limit: Limit) -> Verdict:
    overlaps = [o for o in piv.result.details["overlaps"] if o["points"] >= _FEWEST_OVERLAPPING]
    if not overlaps:
        raise NotApplicable(f"No planes share {_FEWEST_OVERLAPPING} points or more.")
    remedy = "Some error is missing from the budget. Check the scale and the position of these set-ups."
    return worst(
        limit.judge(
            overlap["agreeing"] / overlap["points"],
            f"The agreement on {overlap['component']} between {' and '.join(dict.fromkeys(overlap['setups']))}",
            remedy,
            REDUCTION,
            limit.of,
        )
        for overlap in overlaps
    )


@rule("bias-elements", "Elements of the bias limit", f"{GUI} §4.1 and Table 1", "a source for each element")
def bias_elements(piv: PivEvidence) -> Verdict:
    def check(setup: Setup) -> Verdict:
        acting = {bias.on for bias in piv.study.bias if setup.name in (bias.setups or [setup.name])}
        missing = {name: keys[0] for name, keys in _ELEMENTS.items() if acting.isdisjoint(keys)}
        return missing_elements(missing, len(_ELEMENTS))

    return for_each(_setups(piv), check, "set-up")


@rule("stress-bias", "Bias limits of the Reynolds stresses", f"{GUI} §4.2", "bias gradient and random error given")
def stress_bias(piv: PivEvidence) -> Verdict:
    def check(setup: Setup) -> Verdict:
        lines = {"bias_gradient": "0.01", "random_error": '"0.05 px"'}
        missing = [key for key in lines if getattr(setup, key) is None]
        if not missing:
            return Verdict(
                "pass", "The evaluation's bias gradient and random error are given.", "both", evidence=DECLARED
            )
        remedy = f"Add a line like {' and '.join(f'{key} = {lines[key]}' for key in missing)} to [piv]."
        message = f"The stresses' bias limits lack the {' and the '.join(missing).replace('_', ' ')}."
        return Verdict("warn", message, f"{2 - len(missing)} of 2", remedy, DECLARED)

    return for_each(_setups(piv), check, "set-up")


@rule("piv-repeats", "Repeated realisations of a plane", f"{GUI} §4.3")
def piv_repeats(piv: PivEvidence, limit: Limit) -> Verdict:
    most: dict[str, int] = {}
    for plane in piv.result.details["planes"]:
        most[plane["normal"]] = max(most.get(plane["normal"], 0), plane["repeats"])
    remedy = f"Measure one plane of each orientation {limit.value:g} times, and mark that with {{repeat}} in its maps."
    return worst(
        limit.judge(count, f"The most for any plane normal to {normal}", remedy, _MAPS, plural("realisation", count))
        for normal, count in most.items()
    )
