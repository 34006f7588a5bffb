"""The report of a wake survey: what it says, and in which order."""

from wake_uq.report import sections, survey_figures, survey_tables
from wake_uq.report.conventions import convention_blocks
from wake_uq.report.document import Block, Document, Paragraph, Section
from wake_uq.report.survey_view import SurveyResult, SurveyView


def survey_document(result: SurveyResult) -> Document:
    view = SurveyView(result.points, result.harmonics, result.summary)
    ranges = sections.range_table(view, {name: name for name in view.components})
    parts = [
        Section("Results", sections.result_blocks(view, "Velocities are fractions of the carriage speed.")),
        Section("Wake", survey_figures.wake_maps(view)),
        Section("Components", survey_figures.profiles(view)),
        Section("Uncertainty map", survey_figures.uncertainty_maps(view)),
        Section("Budgets", [*ranges, *sections.budget_blocks(view, view.components)]),
        Section("Shear", survey_figures.shear_blocks(view)),
        sections.monte_carlo_section(view),
        sections.sobol_section(view),
        Section("Means and harmonics", sections.harmonic_blocks(view)),
        Section("Flagged points", _flagged(view)),
        Section("Velocity tables", survey_tables.velocity_tables(view)),
        Section("Conventions", convention_blocks(view.summary["conventions"])),
        Section("Method and sources", sections.method_blocks(view)),
    ]
    count = len(view.points)
    subtitle = f"Wake survey of {count} point{'s' * (count != 1)}, {view.flagged.sum() or 'none'} flagged"
    return sections.document(view, "Wake survey", subtitle, parts)


def _flagged(view: SurveyView) -> list[Block]:
    return [survey_tables.flagged_table(view) if view.flagged.any() else Paragraph("No point was flagged.")]
