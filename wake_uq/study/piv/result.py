"""A PIV study run from its file to its result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.field.frames import ship_to_disc
from wake_uq.piv.quantities import MEANS
from wake_uq.study.about import about
from wake_uq.study.inputs import Inputs
from wake_uq.study.piv import remarks
from wake_uq.study.piv.assembly import side_by_side
from wake_uq.study.piv.biases import PivBiases
from wake_uq.study.piv.block import Block, Layout
from wake_uq.study.piv.cross_plane import common_nodes, merged
from wake_uq.study.piv.exclusions import excluded_runs, without_excluded
from wake_uq.study.piv.files import find_maps, refuse_doubles
from wake_uq.study.piv.likeness import require_alike
from wake_uq.study.piv.scale import scale_of
from wake_uq.study.piv.streaming import Series, first_readable, gather
from wake_uq.study.result import HarmonicTable, Headline, Result
from wake_uq.study.schema.piv_study import PivStudy
from wake_uq.study.wake_figures import wake_figures
from wake_uq.uncertainty.parallel import Progress
from wake_uq.uncertainty.uncertain import propagate


def run_piv_study(
    study: PivStudy,
    inputs: Inputs,
    *,
    workers: int | None,
    scheduler: str | None,
    skip_corrupt: bool,
    progress: Progress | None,
) -> Result:
    if study.model.shaft_inclination:
        raise InputError(f"{inputs.study}, [model]: a PIV cross plane is normal to x. Remove shaft_inclination.")
    campaign = _Campaign(study, inputs, skip_corrupt or study.piv.skip_corrupt)
    blocks = campaign.blocks(workers=workers, scheduler=scheduler, progress=progress)
    place, x = str(inputs.study), study.piv.cross_plane
    whole = (
        side_by_side(blocks) if x is None else merged(blocks, common_nodes(campaign.layouts, x, place), study, place)
    )

    fields, components = dict(whole.fields), list(whole.fields)
    headlines: dict[str, Headline] = {}
    harmonics = HarmonicTable.empty()
    if whole.points is not None:
        velocity = {name: fields[name] for name in MEANS if name in fields}
        headlines, harmonics = wake_figures(whole.points, velocity, {}, study.model, study.piv.harmonics)
        if study.model.propeller_radius and len(velocity) == 3:
            fields["vx"] = fields["u"]
            fields["vt"], fields["vr"] = propagate(ship_to_disc, fields["v"], fields["w"], whole.points.theta)
    has_value = np.any([np.isfinite(fields[name].value) for name in MEANS if name in fields], axis=0)
    facts = whole.facts | {"flags": remarks.flags(whole.facts["count"], has_value)}
    notes = [remarks.filter_note(study.piv.filter, study.piv.threshold), *remarks.precision_notes(campaign.planes)]
    if study.piv.filter != "none":
        notes += dict.fromkeys(note for layout in campaign.layouts for note in layout.scale.filter_note())
    details = about(study, inputs, "piv") | {
        "components": components,
        "dimensional": False,
        "cross_plane": x,
        "filter": study.piv.filter,
        "maps": sum(plane["maps"] for plane in campaign.planes),
        "planes": campaign.planes,
        "skipped": campaign.skipped,
        "overlaps": whole.overlaps,
        "convergence": campaign.convergence,
        "excluded_runs": [{"run": run.number, "reason": run.excluded} for run in campaign.excluded],
        "method_notes": notes + [f"Run {run.number} is excluded: {run.excluded}" for run in campaign.excluded],
        "warnings": remarks.data_warnings(facts, campaign.skipped)
        + remarks.study_warnings(campaign.planes, whole.overlaps),
        "not_assessed": remarks.not_assessed(study, campaign.layouts, campaign.planes, whole.unmeasured_gradients),
        "sources": [
            bias.model_dump(include={"name", "on", "limit", "distribution"})
            | {"shared_by": bias.sharing, "during": "survey"}
            for bias in study.bias
        ],
    }
    return Result(whole.positions, fields, facts, headlines, harmonics, details)


@dataclass
class _Campaign:
    """The planes of a study. Their statistics pass by one at a time; only a line about each is kept."""

    study: PivStudy
    inputs: Inputs
    skip_corrupt: bool
    layouts: list[Layout] = field(default_factory=list)
    planes: list[dict[str, Any]] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    convergence: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        options, self._series = self.study.piv, []
        self.excluded = excluded_runs(self.study, self.inputs.study)
        for plane in self.study.plane:
            place = f'{self.inputs.study}, [[plane]] "{plane.name}"'
            repeats = without_excluded(find_maps(self.inputs.study.parent, plane.maps, place), self.excluded, place)
            paths = [path for runs in repeats for run in runs for path in run]
            self.inputs.add_group(f"maps of {plane.name}", paths)
            first, setup = first_readable(paths, self.skip_corrupt), self.study.setup_of(plane)
            scale = scale_of(first, setup, place, lambda key, example: f'Add a line like {key} = "{example}" to [piv].')
            chosen = scale.filter(first, options.filter, options.threshold, options.epsilon)
            self.layouts.append(Layout(plane, setup, scale, first))
            self._series.append([Series(runs, chosen) for runs in repeats])
        everything = (path for plane in self._series for series in plane for path in series.paths)
        refuse_doubles(everything, str(self.inputs.study))

    def blocks(self, **how: Any) -> Iterator[Block]:
        identity = self.inputs.fingerprint()
        biases = PivBiases(self.study, identity, str(self.inputs.study))
        stream = gather([series for plane in self._series for series in plane], skip_corrupt=self.skip_corrupt, **how)
        for layout, series in zip(self.layouts, self._series, strict=True):
            gathered = list(islice(stream, len(series)))
            for own, realisation in zip(series, gathered, strict=True):
                require_alike(own.paths[0], realisation.first, layout.first, series[0].paths[0])
                self.skipped += realisation.skipped
            statistics = [realisation.statistics for realisation in gathered]
            block = Block(layout, statistics, self.study, biases, f"{identity}/plane/{layout.plane.name}")
            self.planes.append(remarks.plane_entry(block))
            self._keep_convergence(block)
            yield block
        # Letting the stream end closes its workers.
        next(stream, None)

    def _keep_convergence(self, block: Block) -> None:
        """Of the most turbulent plane, which needs the most maps."""
        layout, statistics = block.layout, block.repeats[0]
        factor = layout.scale.speed / (layout.plane.carriage_speed or self.study.piv.carriage_speed)
        level = factor * float(np.sqrt(np.nan_to_num(statistics.values["uu"]).mean()))
        if level >= self.convergence.get("turbulence_level", 0.0):
            curves = remarks.scaled_convergence(statistics.convergence(), factor, layout.axes)
            self.convergence = curves | {"plane": layout.plane.name, "turbulence_level": level}
