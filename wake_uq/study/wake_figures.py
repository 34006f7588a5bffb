"""The wake figures of any measured cross plane, laid out as a result holds them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wake_uq.field.points import Points
from wake_uq.field.wake import MIRRORED, DiscFigures, analyse_disc, analyse_ring_means
from wake_uq.study.result import HarmonicTable, Headline
from wake_uq.study.schema.common import ShipModel
from wake_uq.study.survey.positions import radius_columns
from wake_uq.study.symmetry import ZERO_FLAG
from wake_uq.uncertainty.uncertain import Uncertain, concatenate

_AREA_MEANS = {
    "vx": "Mean axial velocity",
    "vt": "Mean tangential velocity",
    "vr": "Mean radial velocity",
    "cp": "Mean static pressure coefficient",
}
_ROUNDING_NOISE = 1e-12
_NEAR_ZERO = "amplitude near zero: use a and b, as amplitude and phase are not linear here"


def wake_figures(
    points: Points | None,
    velocity: dict[str, Uncertain],
    scalars: dict[str, Uncertain],
    model: ShipModel,
    highest_harmonic: int | None,
) -> tuple[dict[str, Headline], HarmonicTable]:
    """The wake fraction and area means, and the harmonics of each ring."""
    if points is None or not velocity:
        cause = "the points have labels but no positions" if points is None else "the flow along the shaft is unknown"
        reason = f"Not assessed: {cause}."
        return {"wake_fraction": Headline("Nominal wake fraction", None, [reason])}, HarmonicTable.empty()
    disc = analyse_disc(
        points,
        velocity,
        propeller_radius=model.propeller_radius,
        hub_radius=model.hub_radius,
        symmetric=model.symmetric,
        harmonics=highest_harmonic,
        scalars=scalars,
    )
    return _laid_out(disc, model)


def ring_figures(radii: np.ndarray, vx: Uncertain, model: ShipModel) -> tuple[dict[str, Headline], HarmonicTable]:
    """The same, of an instrument that gives the circumferential means themselves."""
    return _laid_out(analyse_ring_means(radii, vx, model.hub_radius, model.propeller_radius), model)


def _laid_out(disc: DiscFigures, model: ShipModel) -> tuple[dict[str, Headline], HarmonicTable]:
    headlines = {"wake_fraction": Headline("Nominal wake fraction", disc.wake_fraction, disc.flags)}
    mirrored = any(flag.startswith(MIRRORED) for flag in disc.flags)
    for name, mean in disc.area_means.items():
        by_symmetry = name == "vt" and mirrored and mean.u < _ROUNDING_NOISE and abs(mean.value) < _ROUNDING_NOISE
        flags = [*disc.flags, ZERO_FLAG] if by_symmetry else disc.flags
        headlines[f"mean_{name}"] = Headline(_AREA_MEANS[name], mean, flags)
    return headlines, _harmonic_table(disc, model)


def _harmonic_table(disc: DiscFigures, model: ShipModel) -> HarmonicTable:
    rings = len(disc.radii)
    if not rings or not disc.ring_means:
        return HarmonicTable.empty()
    rows: list[pd.DataFrame] = []
    columns: dict[str, list[Uncertain]] = {"a": [], "b": [], "amplitude": [], "phase_deg": []}

    def add(name: str, ring: np.ndarray, order: np.ndarray, near_zero: np.ndarray, *values: Uncertain) -> None:
        rows.append(pd.DataFrame({"ring": ring, "component": name, "harmonic": order, "near_zero": near_zero}))
        for parts, value in zip(columns.values(), values, strict=True):
            parts.append(value)

    nothing = Uncertain.exact(np.full(rings, np.nan))
    for name, means in disc.ring_means.items():
        add(name, np.arange(rings), np.zeros(rings, int), np.zeros(rings, bool), means, nothing, nothing, nothing)
        if (terms := disc.harmonics.get(name)) and len(terms.order):
            add(
                name,
                terms.ring,
                terms.order,
                terms.near_zero,
                terms.a,
                terms.b,
                terms.amplitude,
                np.degrees(terms.phase),
            )
    frame = pd.concat(rows, ignore_index=True)
    frame["rank"] = pd.factorize(frame["component"])[0]
    frame = frame.sort_values(["rank", "ring", "harmonic"])
    ring = frame["ring"].to_numpy()
    flags = [
        "; ".join(filter(None, [disc.ring_flags[k], _NEAR_ZERO if small else ""]))
        for k, small in zip(ring, frame["near_zero"], strict=True)
    ]
    labels = {name: frame[name].to_numpy() for name in ("component", "harmonic")}
    return HarmonicTable(
        pd.DataFrame(radius_columns(disc.radii[ring], model) | labels | {"flags": flags}),
        {name: concatenate(parts)[frame.index.to_numpy()] for name, parts in columns.items()},
    )
