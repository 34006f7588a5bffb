"""Simulated: a five-hole survey against towed PIV of the same wake, before and after the shear correction."""

from importlib import import_module
from pathlib import Path

import wake_uq
from wake_uq.study.demo import demo_study_text, write_demo_study

OUT = Path(__file__).parent / "out"
SHEAR = {"uncorrected": "none", "corrected": "correct"}
# The demo's rake with heads twice the size, and so twice the shear bias.
HEADS = {'"6 mm"': '"12 mm"', '"0.6 mm"': '"1.2 mm"', '"1.5 mm"': '"3 mm"'}


def compared_with(piv: Path, folder: Path, report: bool = True) -> dict[str, dict]:
    """The summary of each comparison. Both reduce the same readings."""
    summaries = {}
    for name, shear in SHEAR.items():
        text = demo_study_text().replace('shear = "correct"', f'shear = "{shear}"')
        for small, large in HEADS.items():
            text = text.replace(small, large)
        survey = wake_uq.run_study(write_demo_study(folder / "input" / name, text=text))
        wake_uq.write_result(survey, folder / f"{name} probe", report=False)
        comparison = wake_uq.compare([folder / f"{name} probe", piv])
        wake_uq.write_result(comparison, folder / name, report=report)
        summaries[name] = comparison.summary
    return summaries


def main() -> None:
    study = import_module("studies.towed-piv.make").make(OUT / "input" / "piv", seed=2)
    wake_uq.write_result(wake_uq.run_study(study), OUT / "PIV", report=False)
    for name, summary in compared_with(OUT / "PIV", OUT).items():
        print(f"Simulated, {name}: {summary['verdict']}. See {OUT / name / 'report.html'}")
        for component in summary["primary_components"]:
            line = "{agreeing} of {points} agree, mean |D| {mean_abs_difference:.4f}, U_D {mean_uncertainty:.4f}"
            print(f"  {component}: {line}, p {{p_value:.2g}}".format(**summary["components"][component]))
        for cause in summary["causes"]:
            print(f"  {cause['sentence']}")


if __name__ == "__main__":
    main()
