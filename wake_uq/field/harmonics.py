"""Circumferential means and harmonics of one component on every ring, with their uncertainty."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wake_uq.field.frames import TURN
from wake_uq.field.rings import Ring
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain, propagate

_ANGULAR = "angular interpolation"
_NEAR_ZERO = 3.0
_SECTORS = 18
# So many harmonics are propagated even if fewer are wanted, as their noise helps to size the error of the spacing.
_FEWEST_ORDERS = 12


@dataclass(frozen=True)
class Harmonics:
    """Terms a cos kθ + b sin kθ = amplitude cos(kθ − phase), one for each assessed `ring` and `order` k.

    Where `near_zero`, amplitude and phase are not linear in the errors, so only a and b can be relied on.
    """

    ring: np.ndarray
    order: np.ndarray
    a: Uncertain
    b: Uncertain
    amplitude: Uncertain
    phase: Uncertain
    near_zero: np.ndarray


def analyse_rings(
    rings: list[Ring], values: Uncertain, *, odd: bool, symmetric: bool, highest_order: int
) -> tuple[Uncertain, Harmonics]:
    """The mean of each ring (NaN where it is not assessed) and the harmonics.

    An `odd` component changes sign in the mirror. `symmetric` says that the values are already mirrored.
    """
    assessed = [index for index, ring in enumerate(rings) if ring.refusal is None]
    means = Uncertain.exact(np.where([ring.refusal is None for ring in rings], 0.0, np.nan))
    if not assessed:
        none = means[np.zeros(0, int)]
        return means, _harmonics(np.zeros(0, int), np.zeros(0, int), none, none)
    terms = 2 * max(highest_order, _FEWEST_ORDERS) + 1
    coefficients = _coefficients([rings[index] for index in assessed], values, odd, symmetric, terms)
    counts = [len(rings[index].coefficients[:terms]) for index in assessed]
    ring, row = np.repeat(assessed, counts), np.concatenate([np.arange(count) for count in counts])
    entries = assessed, np.flatnonzero(row == 0)
    means = means + coefficients.transform(sparse.csr_array((np.ones(len(assessed)), entries), (len(rings), len(row))))
    order = (row + 1) // 2
    cosine = np.flatnonzero((row % 2 == 1) & (order <= highest_order))
    return means, _harmonics(ring[cosine], order[cosine], coefficients[cosine], coefficients[cosine + 1])


def _coefficients(rings: list[Ring], values: Uncertain, odd: bool, symmetric: bool, terms: int) -> Uncertain:
    """Mean, a1, b1, a2, b2... of one ring after another, up to `terms` of each."""
    signs = [np.where(ring.mirrored & odd, -1.0, 1.0) for ring in rings]
    kept = np.concatenate([_free_terms(ring, odd, symmetric)[:terms] for ring in rings])
    keep = sparse.diags_array(kept.astype(float), format="csr")
    pick = sparse.eye_array(len(values), format="csr")[np.concatenate([ring.point for ring in rings])]
    blocks = _blocks([ring.coefficients[:terms] * sign for ring, sign in zip(rings, signs, strict=True)])
    measured = values.transform(keep @ blocks @ pick)

    readings = [values.value[ring.point] * sign for ring, sign in zip(rings, signs, strict=True)]
    noise = np.split(measured.u, np.cumsum([len(ring.coefficients[:terms]) for ring in rings])[:-1])
    spacing = [r.spacing_errors(x, u)[:terms] for r, x, u in zip(rings, readings, noise, strict=True)]
    # Neighbouring rings cut the same wake at the same angles, so they share each term's error.
    row = np.concatenate([np.arange(len(errors)) for errors in spacing])
    result = measured + Source(_ANGULAR, size=int(row.max()) + 1).errors(np.concatenate(spacing) * kept, row)

    centres = np.concatenate([ring.gap_centres for ring in rings])
    if not len(centres):
        return result
    # Likewise gaps in one sector, and in its mirror image, hide the same feature.
    sector = np.rint(np.minimum(centres, TURN - centres) / np.pi * _SECTORS).astype(int)
    sizes = np.concatenate([ring.bridging_errors(x) for ring, x in zip(rings, readings, strict=True)])
    bridging = Source(_ANGULAR, size=_SECTORS + 1).errors(sizes, sector)
    return result + bridging.transform(keep @ _blocks([ring.of_bridged[:terms] for ring in rings]))


def _blocks(blocks: list[np.ndarray]) -> sparse.csr_array:
    return sparse.csr_array(sparse.block_diag([sparse.coo_array(block) for block in blocks]))


def _free_terms(ring: Ring, odd: bool, symmetric: bool) -> np.ndarray:
    """Symmetry leaves only the sines of an odd component, and only the rest of an even one."""
    row = np.arange(len(ring.coefficients))
    sine = (row > 0) & (row % 2 == 0)
    return sine == odd if symmetric or ring.mirrored.any() else np.ones(len(row), bool)


def _harmonics(ring: np.ndarray, order: np.ndarray, a: Uncertain, b: Uncertain) -> Harmonics:
    size, noise = np.hypot(a.value, b.value), np.maximum(a.u, b.u)
    # A zero amplitude has no direction: it is measured along the less certain coefficient, and has no phase.
    direction = np.where(size > 0, np.arctan2(b.value, a.value), np.where(b.u > a.u, np.pi / 2, 0.0))
    amplitude = a * np.cos(direction) + b * np.sin(direction)
    phase = propagate(np.arctan2, b, a + np.where(size > 0, 0.0, np.nan), period=TURN)
    return Harmonics(ring, order, a, b, amplitude, phase, size <= np.maximum(_NEAR_ZERO * noise, 1e-12))
