"""The shear treatments against the virtual tank, without noise."""

from dataclasses import dataclass

import numpy as np
import pytest

from tests.surveys import RADII, bias, contribution
from wake_uq import run_study
from wake_uq.simulation.campaign import calibration_sweep, rake_survey, traverse_survey
from wake_uq.simulation.errors import Noise
from wake_uq.simulation.sphere_probe import SphereProbe
from wake_uq.simulation.tank import VirtualTank
from wake_uq.simulation.wake import ShipWake, UniformFlow

OFFSET = 1.5e-3
SIDES = ("top", "bottom", "port", "starboard")
OBLIQUE = UniformFlow(np.cos(np.radians(10)), 0.6 * np.sin(np.radians(10)), 0.8 * np.sin(np.radians(10)))
WAKE = ShipWake()


def uneven_grid():
    """Finer towards the centre plane, with a hole for the hub and a corner missing."""
    y, z = (
        x.ravel() / 1000 for x in np.meshgrid([-95, -75, -58, -44, -31, -20, -9, 0, 12, 25, 40], range(-60, 91, 15))
    )
    kept = (np.hypot(y, z) > 0.018) & (z - y < 0.15)
    return y[kept], z[kept]


@dataclass(frozen=True)
class Rig:
    """Five unlike probes on a rake, or one on a y-z `grid`."""

    method: str = "omni"
    hole_angle: float = 30
    theta: range = range(0, 360, 10)
    grid: bool = False
    roll: float = 0
    differential: bool = False
    flow: object = WAKE

    def reduce(self, folder, shear, *sections, offset=OFFSET, nudge=0.0):
        generator, names = np.random.default_rng(7), "A" if self.grid else "ABCDE"
        probes = {name: SphereProbe.imperfect(generator, np.radians(self.hole_angle), offset) for name in names}
        tank, roll = VirtualTank(self.flow, probes, noise=Noise.none()), np.radians(self.roll)
        if self.grid:
            runs = traverse_survey(tank, "A", *uneven_grid(), 1, roll=roll)
        else:
            runs = rake_survey(
                tank, dict(zip(names, RADII, strict=True)), self.theta, 1, rolls=dict.fromkeys(names, roll)
            )
        runs["p_top [Pa]"] += nudge
        for name, table in ({"runs": runs} | {name: calibration_sweep(tank, name) for name in names}).items():
            self._gauged(table).to_csv(folder / f"{name}.csv", index=False)
        (folder / "study.toml").write_text("\n".join([self._text(names, shear), *sections]))
        return run_study(folder)

    def _gauged(self, table):
        if not self.differential:
            return table
        centre = table.pop("p_centre [Pa]")
        return table.assign(**{f"dp_centre_{side} [Pa]": centre - table.pop(f"p_{side} [Pa]") for side in SIDES})

    def _text(self, names, shear):
        head = f"""[model]\npropeller_radius = "100 mm"\nhub_radius = "20 mm"\n[fluid]\nkind = "fresh water"
temperature = "15 degC"\n[survey]\nruns = "runs.csv"\ntraverse = "{"fixed" if self.grid else "rake"}"
shear = "{shear}"\n"""
        probe = f'method = "{self.method}"\nhole_offset = "{OFFSET} m"\nroll = "{self.roll} deg"\n'
        return head + "".join(f'[[probe]]\nname = "{n}"\ncalibration = "{n}.csv"\n{probe}' for n in names)


def velocity(result, suffix=""):
    return np.array([result.facts[name + suffix] if suffix else result[name].value for name in "uvw"])


def rms(values):
    return np.sqrt(np.mean(values**2))


def errors(rig, folder):
    """Before and after the correction, against the same probes with their holes on the axis."""
    ideal = velocity(rig.reduce(folder, "none", offset=0.0))
    corrected = rig.reduce(folder, "correct")
    after = velocity(corrected) - ideal
    return after + velocity(corrected, "_shear_error"), after


RIGS = {
    "omni": Rig(),
    "kh-kv": Rig("kh-kv"),
    "modified-omni": Rig("modified-omni"),
    "half disc, differential gauges": Rig(theta=range(0, 181, 10), differential=True),
    "uneven grid": Rig(grid=True),
    "rolled": Rig(grid=True, roll=35),
    "holes at 20°": Rig(grid=True, hole_angle=20),
    "holes at 45°": Rig(grid=True, hole_angle=45),
}


@pytest.mark.parametrize("name", RIGS)
def test_the_correction_removes_85_per_cent_of_the_error(tmp_path, name):
    before, after = errors(RIGS[name], tmp_path)
    assert rms(before) > 5e-4
    assert rms(after) < 0.15 * rms(before)


@pytest.mark.parametrize("method", ["omni", "kh-kv", "modified-omni"])
def test_the_correction_invents_nothing_in_oblique_flow(tmp_path, method):
    assert rms(velocity(Rig(method, flow=OBLIQUE).reduce(tmp_path, "correct"), "_shear_error")) < 2e-4


@pytest.fixture(scope="module")
def treated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shear")
    return {shear: Rig(grid=True).reduce(folder, shear) for shear in ("none", "bias", "correct")}


def test_the_corrected_velocity_is_the_true_one_and_the_column_is_what_was_taken_off(treated):
    corrected, untreated = treated["correct"], treated["none"]
    true = WAKE(corrected.positions.y.to_numpy(), corrected.positions.z.to_numpy())
    assert rms(velocity(corrected) - true) < 0.15 * rms(velocity(untreated) - true)
    assert velocity(corrected) + velocity(corrected, "_shear_error") == pytest.approx(velocity(untreated))


def test_as_a_bias_the_error_stays_and_its_size_is_the_limit(treated):
    result = treated["bias"]
    assert velocity(result) == pytest.approx(velocity(treated["none"]))
    assert contribution(result, "shear", "v") == pytest.approx(abs(result.facts["v_shear_error"]), abs=1e-12)


def test_the_hole_offset_is_uncertain_by_a_tenth_unless_declared(treated):
    result = treated["correct"]
    expected = 0.1 * abs(result.facts["v_shear_error"])
    assert contribution(result, "shear correction: hole offset", "v") == pytest.approx(expected, rel=0.05, abs=1e-5)


def test_only_an_untreated_error_that_rivals_u_is_warned_of(treated, tmp_path):
    def warned(result):
        return any("shear error" in warning for warning in result.summary["warnings"])

    assert [warned(result) for result in treated.values()] == [True, False, False]
    assert not warned(Rig(grid=True, flow=OBLIQUE).reduce(tmp_path, "none", bias("pitch", "0.2 deg")))


def test_a_pressure_bias_passes_through_the_correction_as_finite_differences_say(tmp_path):
    rig = Rig(grid=True)
    result = rig.reduce(tmp_path, "correct", bias("pressure", "1 Pa", channels=["p_top"]))
    above, below = (velocity(rig.reduce(tmp_path, "correct", nudge=nudge)) for nudge in (0.5, -0.5))
    linear = np.array([contribution(result, "pressure", name) for name in "uvw"])
    assert np.abs(linear - abs(above - below)).max() < 0.01 * linear.max()
