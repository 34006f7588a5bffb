"""Every rule on a study that keeps it, one that breaks it, and one that lacks its data."""

from functools import partial

import numpy as np
import pytest

from tests.audit.campaigns import (
    BIASES,
    piv,
    runs,
    sampled,
    stored,
    survey,
    swirling,
    thirteen_hole,
    turned_calibration,
)
from tests.piv_maps import write_map
from tests.surveys import calibration, labelled, sphere
from wake_uq.audit.catalogue import RULE_NAMES
from wake_uq.audit.run import audit_study


def text(old, new="", make=survey):
    return partial(make, text={old: new})


def using(readings=None, table=None, **options):
    """Tables are made only when their test runs."""
    return lambda folder: survey(folder, readings=readings and readings(), table=table and table(), **options)


def changed(column, rows, by):
    table = runs()
    table.loc[rows, column] += by
    return table


def grid(step):
    y, z = (x.ravel() for x in np.meshgrid(*[np.arange(-100, 101, step)] * 2))
    return labelled(np.tile([0.8, 0, 0], (len(y), 1))).drop(columns="point").assign(**{"y [mm]": y, "z [mm]": z})


def slow_point():
    table = runs()
    table.loc[0, list(sphere(0.1, 0, 0))] = list(sphere(0.08, 0, 0).values())
    return table


def vertical_plane_low():
    table = runs()
    table[["p_top [Pa]", "p_bottom [Pa]"]] -= 35
    return table


def many_maps(folder, count):
    for k in range(count):
        write_map(folder / f"a/{k}.vec", np.arange(2.0), np.arange(2.0), 1 + 0.01 * (k % 2), 0)
    keys = 'carriage_speed = "1 m/s"\naxes = ["x", "y"]\nfilter = "none"\n[[plane]]\nname = "a"\nmaps = "a"'
    (folder / "study.toml").write_text(f"[piv]\n{keys}")
    return folder


LARGE_SAMPLE = '[uncertainty]\nrule = "large-sample"'
WIDE = partial(calibration, limit=45)
KH_KV = partial(survey, method="kh-kv")
NO_ANGLE = {'shear = "bias"': "", 'hole_offset = "1.5 mm"': ""}
UNCALIBRATED = text('calibration = "calibration.csv"', 'uncalibrated = true\nhole_angle = "30 deg"')
LABELS = using(lambda: labelled([[1, 0, 0]]), traverse="fixed", survey="")

# The rule, the study, the status, and a piece of the message. V is 2 m/s, ν 1e-6 m²/s and the head 2000 Pa.
CASES = [
    ("probe-reynolds", text('"6 mm"', '"0.5 mm"'), "fail", "is 1000."),
    ("probe-reynolds", using(slow_point), "warn", "0.16 m/s, it is 960"),
    ("probe-reynolds", text('viscosity = "1e-6 m^2/s"'), "not assessed", "viscosity"),
    ("hole-reynolds", text('"0.6 mm"', '"0.04 mm"'), "fail", "is 80."),
    ("hole-reynolds", text('"0.6 mm"', '"0.06 mm"'), "warn", "is 120."),
    ("hole-reynolds", text('hole_diameter = "0.6 mm"'), "not assessed", "diameter"),
    ("hole-ratio", text('"0.6 mm"', '"1.5 mm"'), "warn", "0.25"),
    ("hole-ratio", text('"0.6 mm"', '"0.24 mm"'), "warn", "0.04"),
    ("probe-size", text('"6 m"', '"2 m"'), "warn", "0.3 %"),
    ("probe-size", text('length = "6 m"'), "not assessed", "length"),
    ("side-hole-angle", text('"1.5 mm"', '"2.25 mm"'), "warn", "48.6°"),
    ("transducer-age", text("2025-03-03", "2024-12-11"), "warn", "93 days"),
    ("transducer-age", text("2025-03-03", "2024-12-12"), "pass", "92 days"),
    ("transducer-age", text("2025-03-03", "2025-04-01"), "not assessed", "after the first run"),
    ("transducer-age", text("date = 2025-03-14", "date = 2030-01-01", stored), "pass", "11 days"),
    ("transducer-range", text("2500 Pa", "1000 Pa"), "fail", "p_centre"),
    ("zero-drift", text('"1 Pa"', '"20 Pa"'), "warn", "is 1 %"),
    ("zero-drift", partial(stored, drift=30.0), "warn", "30 Pa, is 1.5 %"),
    ("zero-drift", text('zero_drift = "1 Pa"'), "not assessed", "zero"),
    ("probe-calibrated", UNCALIBRATED, "fail", "Theory"),
    ("calibration-range", using(table=partial(calibration, limit=20)), "warn", "20° each way"),
    ("calibration-range", using(partial(runs, flow=swirling(40))), "fail", "216 of 216 readings lie outside"),
    ("calibration-range", UNCALIBRATED, "not assessed", "not calibrated"),
    ("calibration-step", using(table=partial(calibration, step=10)), "warn", "10°"),
    ("calibration-step", using(table=lambda: calibration().query("`yaw [deg]` != 10")), "warn", "10°"),
    ("calibration-step", using(table=lambda: WIDE().query("abs(`yaw [deg]`) not in (35, 40)")), "pass", "5°"),
    ("calibration-speed", using(lambda: runs().assign(**{"carriage_speed [m/s]": 0.8})), "warn", "2.5 ×"),
    ("calibration-repeats", using(table=calibration), "warn", "is 0"),
    (
        "zero-shift",
        using(table=partial(turned_calibration, pitch=7)),
        "warn",
        "pitch at which opposite holes read alike is 7°",
    ),
    ("hole-alignment", KH_KV, "pass", "is 0°"),
    ("hole-alignment", using(table=partial(turned_calibration, roll=4), method="kh-kv"), "warn", "is 4°"),
    ("calibration-submergence", text('depth = "400 mm"', 'depth = "250 mm"'), "fail", "is 1 ×"),
    ("calibration-submergence", text('rake_length = "250 mm"'), "not assessed", "length"),
    ("same-rake", text('calibration_rake = "R1"', 'calibration_rake = "R2"'), "fail", '"R2"'),
    ("same-rake", using(lambda: runs().assign(rake="R7")), "fail", 'towed "R7"'),
    ("same-rake", text('calibration_rake = "R1"'), "not assessed", "rake"),
    ("traverse-extent", text('"500 mm"', '"300 mm"'), "fail", "66.7 % of half the beam"),
    ("traverse-extent", text('traverse_width = "500 mm"'), "not assessed", "travel"),
    ("wall-clearance", text('"9 mm"', '"3 mm"'), "fail", "0.5 ×"),
    ("angular-spacing", using(partial(runs, theta_deg=range(0, 360, 15))), "fail", "is 15°"),
    ("angular-spacing", using(lambda: runs().query("`theta [deg]` != 350")), "fail", "after 340°"),
    ("angular-spacing", using(partial(runs, theta_deg=range(-180, 181, 10))), "pass", "is 10°"),
    ("angular-spacing", using(partial(runs, theta_deg=range(0, 181, 10))), "warn", "does not declare"),
    ("angular-spacing", using(partial(runs, theta_deg=range(0, 181, 10)), model="symmetric = true"), "pass", "mirror"),
    ("angular-spacing", using(partial(runs, theta_deg=range(0, 181, 10)), model="symmetric = false"), "fail", "180°"),
    ("angular-spacing", using(partial(grid, 10), traverse="fixed"), "pass", "5.73°"),
    ("angular-spacing", using(partial(grid, 25), traverse="fixed"), "warn", "14.3°"),
    ("angular-spacing", LABELS, "not assessed", "labels"),
    ("disc-coverage", using(partial(runs, radii=(0.04, 0.08))), "warn", "is 49."),
    ("sampling-time", text('"10 s"', '"2 s"'), "warn", "is 2 s"),
    ("sampling-time", using(partial(sampled, 3)), "warn", "216 of 216"),
    ("sampling-time", using(partial(sampled, 5)), "pass", "is 5 s"),
    ("sampling-time", text('sampling_time = "10 s"'), "not assessed", "only means"),
    ("long-samples", text('["30 s", "30 s"]', '["30 s", "20 s"]'), "warn", "Only one"),
    ("long-samples", using(partial(sampled, 5)), "warn", "No point"),
    ("long-samples", using(partial(sampled, 5, long=2)), "pass", "2 points"),
    ("waiting-time", text('"12 min"', '"5 min"'), "warn", "5 min"),
    ("waiting-time", partial(stored, wait=4), "warn", "is 3.83 min. 5 of 5"),
    ("waiting-time", stored, "pass", "12.8 min"),
    ("carriage-speed", using(partial(changed, "carriage_speed [m/s]", [9, 10, 11], 0.1)), "warn", "run 4, is 5 %"),
    ("flow-angle", using(partial(runs, flow=swirling(35), own=0), WIDE), "warn", "is 35°"),
    ("flow-angle", using(partial(runs, flow=swirling(35), own=0), WIDE, method="modified-omni"), "pass", "35"),
    ("flow-angle", using(partial(runs, flow=swirling(40))), "warn", "outside"),
    (
        "flow-angle",
        using(partial(runs, flow=swirling(28)), partial(calibration, limit=20)),
        "not assessed",
        "not known",
    ),
    ("thirteen-hole-angle", thirteen_hole, "pass", "10°"),
    ("thirteen-hole-angle", partial(thirteen_hole, angle=25.3), "warn", "25.3°"),
    ("net-head-agreement", thirteen_hole, "pass", 'point "A"'),
    ("net-head-agreement", partial(thirteen_hole, low=60), "warn", "1 of 1"),
    ("axial-agreement", KH_KV, "pass", "carriage speed"),
    ("axial-agreement", using(vertical_plane_low, method="kh-kv"), "warn", "exceed"),
    ("repeat-agreement", using(partial(changed, "p_top [Pa]", 0, 50)), "warn", "run 37 at radius 30 mm and 0°"),
    ("repeat-agreement", using(partial(runs, repeats=1)), "not assessed", "twice"),
    ("flagged-readings", using(partial(changed, "p_top [Pa]", 0, np.nan)), "warn", "missing pressure (1)"),
    ("bias-elements", text(BIASES[1]), "fail", "covers: carriage speed."),
    ("bias-elements", text(BIASES[1], BIASES[1] + 'during = "calibration"\n'), "fail", "carriage speed"),
    ("bias-elements", text(BIASES[4]), "warn", "pitch alignment"),
    (
        "bias-elements",
        text('on = "displacement"\nlimit = "0.05 px"', 'on = "z"\nlimit = "1 mm"', piv),
        "fail",
        "displacement",
    ),
    ("pressure-chain", text("amplifier and "), "warn", "amplifiers"),
    (
        "shear-bias",
        using(lambda: runs(repeats=6), text={'shear = "bias"': "", '"1.5 mm"': '"6 mm"'}),
        "warn",
        "half of U",
    ),
    ("shear-bias", partial(survey, text=NO_ANGLE), "not assessed", "side holes"),
    ("precision", using(partial(runs, repeats=1)), "fail", "108 points"),
    ("coverage-factor", using(partial(runs, repeats=3), more=LARGE_SAMPLE), "fail", "82 %"),
    ("coverage-factor", using(partial(runs, repeats=8), more=LARGE_SAMPLE), "pass", "8 repeats"),
    ("reduction", text("calibration.csv", "lost.csv"), "fail", "lost.csv"),
    ("report-content", text('propeller_radius = "100 mm"'), "fail", "wake fraction"),
    ("store-checksums", stored, "pass", "All 8"),
    ("store-checksums", partial(stored, altered=True), "fail", "run 3"),
    ("store-checksums", partial(stored, altered=True, excluded="damaged"), "warn", "run 3"),
    ("run-checks", stored, "pass", "8 runs"),
    ("run-checks", partial(stored, findings=["drift: in p_top."]), "warn", "Run 3: drift"),
    ("piv-displacement", text('"500 us"', '"1000 us"', piv), "warn", "20 px"),
    ("piv-displacement", partial(many_maps, count=5), "not assessed", "pixel"),
    ("piv-maps", partial(many_maps, count=1200), "pass", "1200 maps"),
    ("piv-maps", piv, "warn", "4 maps"),
    ("spurious-vectors", partial(piv, wild=0.12), "warn", "removes"),
    ("spurious-vectors", partial(many_maps, count=5), "warn", "No filter"),
    ("overlap-agreement", partial(piv, mismatch=0.1), "warn", "on u between a and b is 0 %"),
    ("stress-bias", text("bias_gradient = 0.01", "", piv), "warn", "bias gradient"),
    ("piv-repeats", piv, "warn", "2 realisations"),
]


@pytest.mark.parametrize(("rule", "make", "status", "words"), CASES, ids=[f"{c[0]} {c[2]}" for c in CASES])
def test_a_rule(tmp_path, finding, rule, make, status, words):
    found = finding(rule, make(tmp_path))
    assert (found.status, words in found.message) == (status, True), found.message
    assert found.source and found.limit
    assert bool(found.remedy) == (status != "pass")
    assert bool(found.measured and found.evidence) == (status != "not assessed")


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    studies = survey(tmp_path_factory.mktemp("survey")), piv(tmp_path_factory.mktemp("piv"), repeats=8)
    return [finding for study in studies for finding in audit_study(study).entries]


def test_sound_studies_pass(sound):
    assert [(finding.rule, finding.status) for finding in sound if finding.status != "pass"] == [("piv-maps", "warn")]


def test_every_rule_is_seen_to_pass_and_to_be_broken(sound):
    seen = {(finding.rule, finding.status) for finding in sound} | {(case[0], case[2]) for case in CASES}
    assert {rule for rule, status in seen if status == "pass"} == RULE_NAMES
    assert {rule for rule, status in seen if status in ("warn", "fail")} == RULE_NAMES
