"""The report of a wake survey: what it says, and in which order."""

from wake_uq.formats.wording import counted, from_to
from wake_uq.report.document import Block, Document, Paragraph, Section
from wake_uq.report.results import FieldResult
from wake_uq.report.survey import charts, maps, sections, tables
from wake_uq.report.survey.conventions import convention_blocks
from wake_uq.report.survey.point_details import point_details
from wake_uq.report.survey.view import SurveyView
from wake_uq.report.tables import place_noun


def survey_document(result: FieldResult) -> Document:
    view = SurveyView(result.points, result.harmonics, result.summary)
    ranges = sections.range_table(view, {name: name for name in view.components})
    noun = place_noun(view.points)
    wake, profiles = maps.wake_maps(view), charts.profiles(view)
    if not wake:
        wake, profiles = profiles, []
    details = point_details(result, view, noun, view.components[len(view.velocities) :])
    parts = [
        Section("Results", sections.result_blocks(view, _units(result))),
        Section("Wake", [*wake, *details] if wake else []),
        Section("Components", profiles),
        Section("Uncertainty map", maps.uncertainty_maps(view)),
        Section("Budgets", [*ranges, *sections.budget_blocks(view, view.components)]),
        Section("Shear", maps.shear_blocks(view)),
        sections.monte_carlo_section(view),
        sections.sobol_section(view),
        Section("Means and harmonics", [] if view.is_rings else sections.harmonic_blocks(view)),
        *tables.further_sections(view.summary),
        Section(f"Flagged {noun}s", _flagged(view, noun)),
        Section("Velocity tables", tables.velocity_tables(view)),
        Section("Conventions", convention_blocks(view.summary["conventions"])),
        Section("Method and sources", sections.method_blocks(view)),
    ]
    subtitle = f"Wake survey of {counted(len(view.points), noun)}, {view.flagged.sum() or 'none'} flagged"
    return sections.document(view, "Wake survey", subtitle, parts)


def _units(result: FieldResult) -> str:
    subject = "Velocities without a unit" if "speed_mps" in result.points else "Velocities"
    sentence = f"{subject} are fractions of the carriage speed"
    readings = getattr(result, "readings", None)
    if readings is None or (speeds := readings["carriage_speed"].dropna()).empty:
        return f"{sentence}."
    span = from_to(f"{speeds.min():.3f}", f"{speeds.max():.3f}")
    return f"{sentence}, which was {span} m/s."


def _flagged(view: SurveyView, noun: str) -> list[Block]:
    return [tables.flagged_table(view) if view.flagged.any() else Paragraph(f"No {noun} was flagged.")]
