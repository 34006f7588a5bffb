"""A budget of five sources on 20,000 points: each source's contribution, and the total."""

import GTC
import numpy as np
import uncertainties
from kh_kv import ANGLE, STANDARD, G, axial_velocity, quartic, quartic_slope, readings, with_wake_uq
from timing import Ratio, both, fastest
from uncertainties import umath

from wake_uq.uncertainty.interval import assess

POINTS = 20_000


def ours(values):
    interval = assess(with_wake_uq(values))
    parts = {line.source: line.contribution / 2 for line in interval.budget}
    return [interval.value, interval.standard_uncertainty, *(parts[name] for name in STANDARD)]


def by_hand(values):
    centre, windward, leeward, density, speed = values
    below, head = 2 * centre - windward - leeward, centre - leeward
    ratio = (windward - leeward) / below
    angle = quartic(ANGLE, ratio)
    g = quartic(G, angle)
    axial = np.sqrt(2 * head / (density * g)) * np.cos(angle) / speed
    by_ratio = -axial * (np.tan(angle) + quartic_slope(G, angle) / (2 * g)) * quartic_slope(ANGLE, ratio) / below
    by_head = axial / (2 * head)
    slopes = by_head - 2 * ratio * by_ratio, (1 + ratio) * by_ratio, (ratio - 1) * by_ratio - by_head
    slopes += axial / (2 * density), axial / speed
    parts = [np.abs(slope) * u for slope, u in zip(slopes, STANDARD.values(), strict=True)]
    return [axial, np.sqrt(sum(part * part for part in parts)), *parts]


def point_by_point(values, number, functions, budget):
    shared = [number(x, u) for x, u in zip(values[3:], list(STANDARD.values())[3:], strict=True)]
    rows = []
    for pressures in np.transpose(values[:3]).tolist():
        inputs = [*map(number, pressures, STANDARD.values()), *shared]
        rows.append(budget(axial_velocity(*inputs, functions), inputs))
    return np.abs(rows).T


def with_uncertainties(values):
    def budget(y, inputs):
        return y.n, y.s, *(y.derivatives[x] * x.s for x in inputs)

    return point_by_point(values, uncertainties.ufloat, umath, budget)


def with_gtc(values):
    return point_by_point(values, GTC.ureal, GTC, lambda y, inputs: (y.x, y.u, *(GTC.component(y, x) for x in inputs)))


def ratios():
    values = readings(POINTS)
    for peer in (by_hand, with_uncertainties, with_gtc):
        np.testing.assert_allclose(ours(values), peer(values), rtol=1e-9, atol=1e-15)
    own, hand = fastest(lambda: ours(values), lambda: by_hand(values), rounds=200)
    for name, peer in (("uncertainties", with_uncertainties), ("GTC", with_gtc)):
        (theirs,) = fastest(lambda peer=peer: peer(values), rounds=2)
        yield Ratio(f"Linear budget: times faster than {name}", theirs / own, lowest=150, detail=both(own, theirs))
    yield Ratio("Linear budget: time over hand-written derivatives", own / hand, highest=3, detail=both(own, hand))
