"""The mean over the propeller disc, from hub to tip, of circumferential means."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from wake_uq.errors import InputError
from wake_uq.field.points import ROUNDING
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain

_LEAST_SPAN = 0.5
_RINGS_TO_SHOW_SMOOTHNESS = 5
# The bending energy of a parabola that rises by one over unit length and ends level is 4.
_UNSEEN_BEND = 4.0


def check_disc(hub: float | None, tip: float | None) -> None:
    if (hub or 0.0) < 0 or (tip is not None and tip <= (hub or 0.0)):
        raise InputError("hub_radius must be at least zero and less than propeller_radius. Check both under [model].")


def refusal(radii: np.ndarray, hub: float, tip: float) -> str | None:
    """Why assessed rings at these sorted radii give no area mean, as the end of a sentence."""
    if len(radii) < 2:
        return "they need at least two assessed rings"
    if min(radii[-1], tip) - max(radii[0], hub) < _LEAST_SPAN * (tip - hub) - ROUNDING:
        return (
            f"the assessed rings, from {millimetres(radii[0])} to {millimetres(radii[-1])}, span less than "
            f"half the way from the hub ({millimetres(hub)}) to the tip ({millimetres(tip)})"
        )
    return None


def extrapolation_flags(radii: np.ndarray, hub: float, tip: float) -> list[str]:
    """Sentences that say how far the ring means at these sorted radii are extrapolated."""
    return [
        f"The ring means are extrapolated {millimetres(end - start)} to the {name}, "
        f"over {100 * (end**2 - start**2) / (tip**2 - hub**2):.2g} % of the disc's area."
        for name, start, end in (("hub", hub, radii[0]), ("tip", radii[-1], tip))
        if end - start > ROUNDING
    ]


def millimetres(length: float) -> str:
    return f"{1000 * length:.4g} mm"


def area_mean_of_rings(
    radii: ArrayLike, ring_means: Uncertain, hub: float, tip: float, *, interpolated: bool = False
) -> Uncertain:
    """2 ∫ mean(r) r dr / (tip² − hub²), through a cubic spline that continues straight beyond the rings.

    Rings with a NaN mean are passed over. The result is NaN where `refusal` gives a reason.
    Rings `interpolated` from a traverse are smooth by their making, so their smoothness proves nothing.
    """
    check_disc(hub, tip)
    radii = np.asarray(radii, float)
    used = np.argsort(radii)
    used = used[np.isfinite(ring_means.value[used])]
    radii, means = radii[used], ring_means[used]
    if (np.diff(radii) <= ROUNDING).any():
        raise InputError("Two ring means have the same radius. Average the repeats of each ring first.")
    if refusal(radii, hub, tip):
        return Uncertain.exact(np.nan)
    radius, weight = _quadrature(radii, hub, tip)
    mean = means.transform(weight @ _profile(radii, np.eye(len(radii)), radius))
    for name, size in _errors(radii, means.value, radius, weight, interpolated).items():
        mean = mean + Source(name).errors(size)
    return mean


def _quadrature(radii: np.ndarray, hub: float, tip: float) -> tuple[np.ndarray, np.ndarray]:
    """Gauss points between the rings, and weights that sum to one."""
    edges = np.r_[hub, radii[(radii > hub + ROUNDING) & (radii < tip - ROUNDING)], tip]
    node, share = np.polynomial.legendre.leggauss(4)
    width = np.diff(edges)[:, None]
    radius = edges[:-1, None] + width * (node + 1) / 2
    weight = radius * width * share
    return radius.ravel(), weight.ravel() / weight.sum()


def _profile(radii: np.ndarray, means: np.ndarray, radius: np.ndarray) -> np.ndarray:
    spline = CubicSpline(radii, means)
    within = np.clip(radius, radii[0], radii[-1])
    return spline(within) + (spline(within, 1).T * (radius - within)).T


def _errors(
    radii: np.ndarray, means: np.ndarray, radius: np.ndarray, weight: np.ndarray, interpolated: bool
) -> dict[str, float]:
    """The standard error of each stretch, for a profile as rough between the rings as it is across them."""
    inner, outer = radius < radii[0], radius > radii[-1]
    stretches = {
        "radial interpolation": ~inner & ~outer,
        "extrapolation to the hub": inner,
        "extrapolation to the tip": outer,
    }
    error_of = _error_if_smooth if len(radii) >= _RINGS_TO_SHOW_SMOOTHNESS and not interpolated else _error_if_rough
    errors = {name: error_of(radii, means, radius, weight * part) for name, part in stretches.items() if part.any()}
    if error_of is _error_if_rough:
        # Between close rings a wake is smoother than white noise. The factor is set by coverage in simulation.
        errors["radial interpolation"] *= np.clip(2 * np.diff(radii).max() / np.ptp(radii), 0.5, 1.0)
    return errors


def _error_if_rough(radii: np.ndarray, means: np.ndarray, radius: np.ndarray, weight: np.ndarray) -> float:
    """The profile's curvature is taken as white noise, whose generalised covariance is |distance|³ / 12."""
    miss = np.append(weight, -weight @ _profile(radii, np.eye(len(radii)), radius))
    covariance = _roughness(radii, means) * _distances(np.append(radius, radii)) ** 3 / 12
    return float(np.sqrt(max(miss @ covariance @ miss, 0.0)))


def _error_if_smooth(radii: np.ndarray, means: np.ndarray, radius: np.ndarray, weight: np.ndarray) -> float:
    """The change of curvature is taken as white noise, whose generalised covariance is -|distance|⁵.

    Its intensity comes from what no parabola explains. Going straight on past the rings leaves out a known bend too.
    """
    spline = CubicSpline(radii, np.eye(len(radii)))(radius)
    scaled = np.append(radius, radii) / radii[-1]
    covariance = -(_distances(scaled) ** 5)
    contrasts = np.linalg.svd(np.vander(scaled[len(radius) :], 3))[0][:, 3:]
    rest, of_rings = contrasts.T @ means, covariance[len(radius) :, len(radius) :]
    intensity = rest @ np.linalg.lstsq(contrasts.T @ of_rings @ contrasts, rest)[0] / len(rest)
    miss = np.append(weight, -weight @ spline)
    bend = weight @ (spline @ means - _profile(radii, means, radius))
    return float(np.sqrt(max(intensity * miss @ covariance @ miss, 0.0) + bend**2))


def _distances(positions: np.ndarray) -> np.ndarray:
    return np.abs(positions[:, None] - positions)


def _roughness(radii: np.ndarray, means: np.ndarray) -> float:
    """The intensity of that noise: the natural spline's bending energy for each inner ring."""
    curvature = CubicSpline(radii, means, bc_type="natural")(radii, 2)
    left, right = curvature[:-1], curvature[1:]
    energy = np.diff(radii) @ (left * left + left * right + right * right) / 3
    # Few rings can line up by chance, so a bend as large as their whole change counts as one more ring.
    unseen = _UNSEEN_BEND * np.ptp(means) ** 2 / np.ptp(radii) ** 3
    return float((energy + unseen) / (len(radii) - 1))
