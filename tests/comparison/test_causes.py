"""Slips planted in simulated wakes are named, and honest errors are not. Run with -s for the rates."""

import numpy as np
import pytest

from wake_uq.comparison.causes import likely_causes
from wake_uq.field.points import Points
from wake_uq.simulation.wake import ShipWake, disc_velocity

SIDE = np.linspace(-0.11, 0.11, 15)
GRIDS = {
    "polar": Points.polar(*np.meshgrid(np.linspace(0.03, 0.11, 5), np.radians(np.arange(0, 360, 10)))),
    "cartesian": Points.cartesian(*np.meshgrid(SIDE, SIDE)),
}
LIMIT = 0.008


def sampled(flow, points, turn=0.0):
    if points.is_polar:
        return dict(zip(("vx", "vt", "vr"), disc_velocity(flow, points.radius, points.theta - turn), strict=True))
    vx, vt, vr = disc_velocity(flow, points.radius, points.theta - turn)
    sin, cos = np.sin(points.theta), np.cos(points.theta)
    return {"u": vx, "v": -vt * cos - vr * sin, "w": vr * cos - vt * sin}


def changed(change):
    return lambda flow, points: sampled(lambda y, z: np.array(change(flow, y, z)), points)


def one_component(index, change):
    def planted(flow, points):
        fields = sampled(flow, points)
        name = list(fields)[index]
        return fields | {name: change(fields[name], next(iter(fields.values())))}

    return planted


def mirror(flow, y, z):
    u, v, w = flow(-y, z)
    return u, -v, w


def shear(flow, y, z, length=-0.004, step=1e-6):
    u, v, w = flow(y, z)
    return u, v + length * (flow(y + step, z)[0] - u) / step, w + length * (flow(y, z + step)[0] - u) / step


SLIPS = {
    "flipped sign": (one_component(1, lambda x, _: -x), -1, 0),
    "mirrored side": (changed(mirror), np.nan, 0),
    "angle offset": (lambda flow, points: sampled(flow, points, np.radians(12)), 12, 0.5),
    "scale factor": (changed(lambda flow, y, z: 1.05 * flow(y, z)), 1.05, 0.01),
    "constant offset": (one_component(0, lambda x, _: x + 0.03), 0.03, 0.008),
    "flow-angle offset": (one_component(2, lambda x, axial: x + np.tan(np.radians(2)) * axial), 2, 0.5),
    "shear bias": (changed(shear), -0.004, 0.0008),
}


def causes_of(points, first, second, generator, shared=0.2):
    """With errors of D whose 95 % limit is LIMIT; `shared` is the part of their variance common to all points."""
    count = len(points)
    noisy = {
        name: x + LIMIT / 2 * (shared**0.5 * generator.normal() + (1 - shared) ** 0.5 * generator.normal(size=count))
        for name, x in second.items()
    }
    return likely_causes(points, first, noisy, dict.fromkeys(first, np.full(count, LIMIT)))


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("kind", SLIPS)
def test_a_planted_slip_is_named_alone_with_its_size(kind, grid):
    generator, points, (plant, size, tolerance) = np.random.default_rng(1), GRIDS[grid], SLIPS[kind]
    hits, trials = 0, 10
    for _ in range(trials):
        flow = ShipWake(drift=0.08, skeg=generator.uniform(0.3, 0.45), swirl=generator.uniform(0.08, 0.12))
        causes = causes_of(points, plant(flow, points), sampled(flow, points), generator)
        found = [(cause.kind, cause.estimate) for cause in causes]
        hits += found == [(kind, pytest.approx(size, abs=tolerance, nan_ok=True))]
    print(f"{kind}, {grid}: named in {hits} of {trials}")
    assert hits >= 9


@pytest.mark.parametrize("shared", [0.0, 0.5, 1.0])
def test_honest_errors_rarely_get_a_cause(shared):
    generator, alarms, trials = np.random.default_rng(2), 0, 400
    for trial in range(trials):
        points = list(GRIDS.values())[trial % 2]
        fields = sampled(ShipWake.varied(generator), points)
        alarms += bool(causes_of(points, fields, fields, generator, shared))
    print(f"shared variance {shared}: {alarms} false alarms in {trials}")
    assert alarms <= 0.02 * trials


@pytest.mark.parametrize("grid", GRIDS)
def test_scatter_beyond_the_stated_limits_has_no_cause(grid):
    points, generator = GRIDS[grid], np.random.default_rng(3)
    fields = sampled(ShipWake(), points)
    for _ in range(5):
        noisy = {name: x + generator.normal(0, 0.03, len(x)) for name, x in fields.items()}
        assert causes_of(points, noisy, fields, generator) == []


def test_two_slips_are_named_in_order_of_size_and_once_across_frames():
    polar = GRIDS["polar"]
    ship = dict(zip("uvw", ShipWake()(polar.y, polar.z), strict=True))
    first = changed(lambda flow, y, z: flow(y, z) * np.array([[1.04], [1], [-1]]))(ShipWake(), polar)
    first |= {"u": 1.04 * ship["u"], "v": ship["v"], "w": -ship["w"]}
    limits = dict.fromkeys(first, np.full(len(polar), LIMIT))
    causes = likely_causes(polar, first, sampled(ShipWake(), polar) | ship, limits, ("{tank}", "PIV"))
    assert [(c.kind, c.components) for c in causes] == [("flipped sign", ("w",)), ("scale factor", ("vx",))]
    assert "{tank} reads 1.04 times as much as PIV" in causes[1].sentence


def test_labelled_points_without_uncertainty_and_with_gaps():
    v = np.array([0.1, 0.05, np.nan, -0.02, 0.08, 0.03, -0.06, 0.04])
    unstated = {"v": np.full(8, np.nan)}
    assert [cause.kind for cause in likely_causes(None, {"v": v}, {"v": -v}, unstated)] == ["flipped sign"]
    assert likely_causes(None, {"v": v}, {"v": v}, unstated) == []


def test_one_point_is_too_few_and_one_line_is_enough():
    for count, expected in ((1, []), (12, ["shear bias"])):
        points = Points.cartesian(np.linspace(-0.08, 0.08, count), 0.05)
        first, second = changed(shear)(ShipWake(), points), sampled(ShipWake(), points)
        causes = likely_causes(points, first, second, dict.fromkeys(first, np.full(count, LIMIT)))
        assert [cause.kind for cause in causes] == expected
