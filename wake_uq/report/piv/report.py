"""The report of PIV statistics: what it says, and in which order."""

from collections.abc import Mapping, Sequence
from typing import Any

from wake_uq.formats.wording import from_to, plural
from wake_uq.report.document import Block, Bullets, Column, Document, Paragraph, Section, Table
from wake_uq.report.methods.passages import method_paragraphs
from wake_uq.report.piv.convergence import convergence_blocks
from wake_uq.report.piv.maps import LEFT_OUT, overlap_maps, rejection_maps, uncertainty_maps, value_maps, vector_maps
from wake_uq.report.piv.view import MOST_SHEETS, PivView
from wake_uq.report.results import FieldResult
from wake_uq.report.survey import sections
from wake_uq.report.survey.point_details import point_details
from wake_uq.report.survey.tables import further_sections
from wake_uq.report.survey.view import MM_PER_M
from wake_uq.report.tables import MOST_ROWS, cut_short_note, text_column
from wake_uq.uncertainty.rounding import format_number, format_share

Entries = Sequence[Mapping[str, Any]]
_IN_SI = "Values are in SI units and in the camera's axes: x and u to the right, y and v up."
_OVER_SPEED = (
    "Velocities are over the carriage speed, and stresses over its square; vorticity is that of those velocities. "
    "Axes are the ship's: x and u aft, y and v to starboard, z and w up."
)


def piv_document(result: FieldResult) -> Document:
    view = PivView(result.points, result.harmonics, result.summary)
    means = [*value_maps(view, view.velocities), *vector_maps(view)]
    details = point_details(result, view, "node", [*view.stresses, *view.starting("k")], view.starting("vorticity"))
    parts = [
        Section("Results", _results(view)),
        Section("Mean flow", [*means, *value_maps(view, view.starting("vorticity")), *details]),
        Section("Turbulence", value_maps(view, [*view.stresses, *view.starting("k")])),
        Section("Anisotropy", value_maps(view, view.starting("anisotropy"))),
        Section("Uncertainty map", uncertainty_maps(view)),
        Section("Budgets", _budgets(view)),
        Section("Convergence", convergence_blocks(view)),
        Section("Rejected vectors", [_tally_table(view), *rejection_maps(view)]),
        Section("Overlaps", [*_overlap_table(view.summary.get("overlaps", [])), *overlap_maps(view)]),
        sections.monte_carlo_section(view),
        sections.sobol_section(view),
        Section("Means and harmonics", sections.harmonic_blocks(view)),
        *further_sections(view.summary),
        Section("Planes", _plane_table(view.summary.get("planes", []))),
        Section("Skipped maps", _skipped(view.summary["skipped"])),
        Section("Method and sources", _method(view)),
    ]
    return sections.document(view, "PIV statistics", _subtitle(view), parts)


def _subtitle(view: PivView) -> str:
    def grouped_count(count: int, noun: str) -> str:
        return f"{count:,} {plural(noun, count)}"

    summary = view.summary
    planes = f" in {grouped_count(len(summary['planes']), 'plane')}" if "planes" in summary else ""
    merged = f", merged at x = {MM_PER_M * x:g} mm" if (x := summary.get("cross_plane")) is not None else ""
    empty = f"{view.flagged.sum():,}" if view.flagged.any() else "none"
    nodes = f"{grouped_count(len(view.points), 'node')}, {empty} without a value"
    return f"PIV: {grouped_count(summary['maps'], 'vector map')}{planes}{merged}; {nodes}"


def _results(view: PivView) -> list[Block]:
    blocks = sections.result_blocks(view, _IN_SI if view.summary["dimensional"] else _OVER_SPEED)
    blocks += sections.range_table(view, {name: view.with_unit(name) for name in view.components})
    remark = "Maps are blank where there is no value. A pointed colour bar means that some nodes lie beyond its end."
    if "plane" in view.points and (count := len(view.summary["planes"])) > MOST_SHEETS:
        remark += f" They show the first {MOST_SHEETS} of the {count} planes; tables and points.csv cover all."
    return [*blocks, Paragraph(remark)]


def _budgets(view: PivView) -> list[Block]:
    """A quick look has sampling as its one source, and so nothing to rank."""
    return [] if view.summary["dimensional"] else sections.budget_blocks(view, view.velocities, view.stresses)


def _method(view: PivView) -> list[Block]:
    return sections.method_blocks(view) if "sources" in view.summary else method_paragraphs(view.summary, view.points)


def _tally_table(view: PivView) -> Table:
    """Over the whole of every map, also where a cross plane takes only a strip of it."""
    fates = {"count": "Used"} | {name: f"Left out: {reason}" for name, reason in LEFT_OUT.items()}
    planes = view.summary.get("planes")
    counts = [sum(plane["vectors"][name] for plane in planes) if planes else view.points[name].sum() for name in fates]
    shares = [count / max(sum(counts), 1) for count in counts]
    columns = [
        text_column("Vectors", list(fates.values())),
        Column("Number", [f"{count:,}" for count in counts]),
        Column("Share", [format_share(share) for share in shares], bars=shares),
    ]
    return Table("What became of the vectors in the files", columns)


def _overlap_table(overlaps: Entries) -> list[Block]:
    if not overlaps:
        return []
    numbers = {"mean_difference": "Mean difference", "rms_difference": "Rms difference", "mean_uncertainty": "Mean U"}
    columns = [
        text_column("Component", [entry["component"] for entry in overlaps]),
        text_column("Set-ups", [" − ".join(entry["setups"]) for entry in overlaps]),
        *(Column(heading, [format_number(entry[key]) for entry in overlaps]) for key, heading in numbers.items()),
        Column("Points within U", [f"{entry['agreeing']} of {entry['points']}" for entry in overlaps]),
    ]
    note = "U is that of the difference, so shared errors cancel. About one point in twenty exceeds it by chance."
    return [Table("Agreement where planes overlap", columns, note)]


def _plane_table(planes: Entries) -> list[Block]:
    if not planes:
        return []

    def extent(plane: Mapping[str, Any], axis: int) -> str:
        low, high = (f"{round(MM_PER_M * plane[end][axis], 6):z.5g}" for end in ("low", "high"))
        return from_to(low, high)

    ratios = [plane["scatter_over_sampling"] for plane in planes]
    columns = [
        text_column("Plane", [plane["name"] for plane in planes]),
        text_column("Set-up", [plane["setup"] for plane in planes]),
        text_column("Axes", [", ".join(plane["axes"]) for plane in planes]),
        *(Column(f"{name} (mm)", [extent(plane, axis) for plane in planes]) for axis, name in enumerate("xyz")),
        *(Column(key.capitalize(), [f"{plane[key]:,}" for plane in planes]) for key in ("repeats", "maps")),
        Column("Scatter ratio", ["–" if ratio is None else format_number(ratio) for ratio in ratios]),
    ]
    note = (
        "Axes: where the files' x, y and z point in the ship. Scatter ratio: the scatter between repeats over what "
        "sampling alone explains."
    )
    return [Table("Planes and their axes", columns, note)]


def _skipped(skipped: Sequence[str]) -> list[Block]:
    if not skipped:
        return []
    note = cut_short_note(len(skipped), "summary.json")
    return [Bullets(skipped[:MOST_ROWS]), *([Paragraph(note)] if note else [])]
