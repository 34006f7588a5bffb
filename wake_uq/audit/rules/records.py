"""Rules on the record of the test and on what can be reported from it."""

from __future__ import annotations

from pathlib import Path

from wake_uq.acquisition.store import RunStore
from wake_uq.acquisition.stored_run import StoredRun
from wake_uq.audit.evidence import REDUCTION, STORE, Evidence, attempt
from wake_uq.audit.rule import ITTC, OWN, rule
from wake_uq.audit.survey_evidence import SurveyEvidence
from wake_uq.audit.verdict import NoData, NotApplicable, Verdict
from wake_uq.errors import InputError
from wake_uq.formats.paths import resolve_path
from wake_uq.formats.wording import first_few, plural
from wake_uq.instruments.catalogue import FIVE_HOLE
from wake_uq.study.inputs import checksum

_LISTED = 8
_NO_RUNS = "No runs are recorded yet.", "Record them with wake-uq acquire."


def _runs_named(runs: list[int]) -> str:
    return f"{plural('run', len(runs))} {first_few([str(run) for run in runs], _LISTED)}"


@rule("reduction", "The data can be reduced", OWN, "a result")
def reduction(evidence: Evidence) -> Verdict:
    if not isinstance(outcome := evidence.reduction, InputError):
        count = f"{len(outcome.positions)} points"
        return Verdict("pass", f"The data reduce to {count}.", count, evidence=REDUCTION)
    if evidence.awaits_runs:
        raise NoData(*_NO_RUNS)
    remedy = "Put that right and audit again; the rules that need the result are not assessed."
    return Verdict("fail", str(outcome), "no result", remedy, "the study's files")


@rule("report-content", "Content of the report", f"{ITTC} §4.6", "maps, tables, harmonics, means and wake fraction")
def report_content(survey: SurveyEvidence) -> Verdict:
    survey.require(FIVE_HOLE)
    survey.placed_points()
    result = survey.result
    fraction, order = result.summary["results"]["wake_fraction"], result.harmonics.dropna(subset="a")["harmonic"]
    content = {
        "contours and vectors": result.points["u"].notna().sum() >= 3,
        "the table of vx, vt and vr": "vx" in result.points and result.points["vx"].notna().any(),
        "circumferential means": (order == 0).any(),
        "Fourier coefficients": (order > 0).any(),
        "the total mean and wake fraction": fraction["value"] is not None,
    }
    missing = [name for name, present in content.items() if not present]
    measured = f"{len(content) - len(missing)} of {len(content)} items"
    if not missing:
        return Verdict("pass", f"The result gives {'; '.join(content)}.", measured, evidence=REDUCTION)
    message, remedy = (
        f"The result lacks {'; '.join(missing)}.",
        "Measure whole rings, and ask for at least one harmonic.",
    )
    if fraction["value"] is None:
        reason = " ".join(fraction["flags"]).removeprefix("Not assessed: ")
        message += f" {reason[:1].upper()}{reason[1:]}"
        remedy = "Measure whole rings from the hub to the tip, and give both radii in [model]."
    return Verdict("fail", message, measured, remedy, REDUCTION)


def _store(evidence: Evidence) -> Path:
    if evidence.store_path is None:
        raise NotApplicable("The study has no run store. The audit records the checksums of its files.")
    if not evidence.store_path.exists():
        raise NoData(*_NO_RUNS)
    return evidence.store_path


@rule("store-checksums", "Runs unchanged since they were recorded", OWN, "every checksum matches")
def store_checksums(evidence: Evidence) -> Verdict:
    path, remedy = _store(evidence), "Restore them from a copy, or exclude these runs with wake-uq runs."
    try:
        with RunStore.for_reading(path) as store:
            count, damaged = store.next_number - 1, store.damaged()
    except InputError as error:
        return Verdict("fail", str(error), "unreadable", "Restore the store from a copy.", STORE)
    if not count:
        raise NoData(*_NO_RUNS)
    folder = evidence.inputs.study.parent
    damaged += [run.number for run in evidence.stored if run.kind == "piv" and _maps_changed(run, folder)]
    damaged = sorted(set(damaged))
    measured = f"{count - len(damaged)} of {count} runs match"
    if not damaged:
        return Verdict("pass", f"All {count} runs match their checksums.", measured, evidence=STORE)
    message = f"The data no longer match the checksum in {_runs_named(damaged)}."
    if set(damaged) <= {run.number for run in evidence.stored if run.excluded}:
        return Verdict("warn", f"{message} None of these is in use.", measured, "Restore them from a copy.", STORE)
    return Verdict("fail", message, measured, remedy, STORE)


def _maps_changed(run: StoredRun, folder: Path) -> bool:
    """The maps stay outside the store. Those of an excluded run are not used, so they may change."""

    def current(name: str) -> object:
        return attempt(lambda: checksum(resolve_path(folder, name)))

    return not run.excluded and any(current(name) != recorded for name, recorded in run.files.items())


@rule("run-checks", "Runs in use that were questioned when recorded", OWN, "no such run")
def run_checks(evidence: Evidence) -> Verdict:
    _store(evidence)
    if not (used := [run for run in evidence.stored if not run.excluded]):
        raise NoData("No runs could be read.", "See the rule store-checksums.")
    questioned = [run for run in used if run.remarks]
    measured, excluded = f"{len(questioned)} of {len(used)} runs", len(evidence.stored) - len(used)
    others = f" Runs excluded with a reason: {excluded}." if excluded else ""
    if not questioned:
        return Verdict("pass", f"None of the {len(used)} runs in use has a finding.{others}", measured, evidence=STORE)
    first = f"Run {questioned[0].number}: {questioned[0].remarks[0].rstrip('.')}."
    message = f"There are findings on {_runs_named([run.number for run in questioned])}. {first}{others}"
    return Verdict(
        "warn", message, measured, "Read them with wake-uq runs, and exclude the runs that are spoilt.", STORE
    )
