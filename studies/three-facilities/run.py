"""Simulated: three facilities survey one wake, with their own model scales and grids. One has a hidden bias."""

import tomllib
from pathlib import Path

import numpy as np

import wake_uq
from wake_uq.formats.output import csv_text, write_folder
from wake_uq.formats.toml import validate
from wake_uq.simulation.campaign import calibration_sweep, rake_survey
from wake_uq.simulation.wake import ShipWake
from wake_uq.study.demo import demo_study_text
from wake_uq.study.schema.probe_study import ProbeStudy
from wake_uq.study.virtual_tank import virtual_tank

OUT = Path(__file__).parent / "out"
# The propeller's radius in mm, the probes' radii over it, and the rake's step in degrees.
FACILITIES = {
    "Tank A": (100, (0.3, 0.5, 0.7, 0.9, 1.1), 10),
    "Tank B": (125, (0.25, 0.45, 0.65, 0.9, 1.1), 7.5),
    "Tank C": (160, (0.3, 0.5, 0.7, 0.85, 1.0), 15),
}
# This tank's velocities are 4 % high, as from a wrong carriage speed, and its study does not say so.
BIASED, FACTOR = "Tank C", 1.04


def write_study(folder: Path, name: str, seed: int, factor: float) -> Path:
    """The demo's rake and error sources, behind a geometrically similar model."""
    millimetres, radii, step = FACILITIES[name]
    text = demo_study_text()
    for key, demo, unit in (("length", 6, "m"), ("propeller_radius", 100, "mm"), ("hub_radius", 18, "mm")):
        text = text.replace(f'{key} = "{demo} {unit}"', f'{key} = "{demo * millimetres / 100:g} {unit}"')
    wake = ShipWake(millimetres / 1000)
    rake = {str(probe): radius * wake.radius for probe, radius in enumerate(radii, 1)}
    study = validate(tomllib.loads(text), ProbeStudy, name)
    tank = virtual_tank(study, seed, flow=lambda y, z: factor * wake(y, z))
    tables = {probe.calibration: calibration_sweep(tank, probe.name) for probe in study.probe}
    tables[study.survey.runs] = rake_survey(tank, rake, np.arange(0, 360, step), repeats=3)
    write_folder(folder, {"study.toml": text} | {file: csv_text(table.round(6)) for file, table in tables.items()})
    return folder / "study.toml"


def measure(folder: Path) -> list[Path]:
    """A result folder for each facility."""
    for seed, name in enumerate(FACILITIES, 1):
        study = write_study(folder / "input" / name, name, seed, FACTOR if name == BIASED else 1.0)
        wake_uq.write_result(wake_uq.run_study(study), folder / name, report=False)
    return [folder / name for name in FACILITIES]


def main() -> None:
    comparison = wake_uq.compare(measure(OUT))
    wake_uq.write_result(comparison, OUT / "comparison")
    print(f"Simulated: {comparison.summary['verdict']}. See {OUT / 'comparison' / 'report.html'}")
    for name, own in comparison.summary["components"]["vx"]["facilities"].items():
        print(f"  {name}, vx: mean D {own['mean_difference']:+.4f}, certified at {own['certified_level']:.1f} %")
    for cause in comparison.summary["causes"]:
        print(f"  {cause['sentence']}")


if __name__ == "__main__":
    main()
