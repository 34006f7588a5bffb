"""Simulates the vector maps of this study, with errors drawn from the limits that study.toml declares."""

import shutil
from pathlib import Path

from wake_uq.formats.toml import read_model
from wake_uq.simulation.errors import generator_for
from wake_uq.simulation.piv import Camera, LightSheet, write_run
from wake_uq.simulation.wake import ShipWake
from wake_uq.study.acquire.virtual_piv import planted_errors
from wake_uq.study.schema.piv_study import PivStudy, Plane

HERE = Path(__file__).resolve().parent
RUNS, REPEATS = 4, 4


def make(folder: Path = HERE, seed: int = 1, maps: int = 100) -> Path:
    """Write `maps` maps for each realisation of each plane, and return the study file that reads them."""
    study = read_model(HERE / "study.toml", PivStudy)
    if folder.resolve() != HERE:
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(HERE / "study.toml", folder)
    for plane in study.plane:
        sheet, (pattern,) = light_sheet(study, plane, seed), plane.maps
        for stale in list(folder.glob(pattern.format(repeat="*", run="*"))):
            stale.unlink()
        for repeat in range(1, 1 + (REPEATS if "{repeat}" in pattern else 1)):
            for run in range(1, 1 + min(RUNS, maps)):
                shifts = sheet.carriage_run(generator_for(seed, plane.name, repeat, run), (maps + RUNS - run) // RUNS)
                files = folder / pattern.format(repeat=f"repeat-{repeat}", run=f"run-{run}")
                write_run(files.parent, sheet.camera, shifts)
    return folder / "study.toml"


def light_sheet(study: PivStudy, plane: Plane, seed: int) -> LightSheet:
    setup, model = study.setup_of(plane), study.model
    camera = Camera(setup.axes, setup.object_length / setup.image_length, setup.pulse_delay, noise=setup.random_error)
    free_stream_pixels = study.piv.carriage_speed * camera.pulse_delay / camera.pixel_size
    origin, errors = (plane.x, plane.y, plane.z), planted_errors(study, plane, seed, free_stream_pixels)
    flow = ShipWake(model.propeller_radius)
    return LightSheet(flow, camera, origin, study.piv.carriage_speed, errors, hub_radius=model.hub_radius)


if __name__ == "__main__":
    print(f"Simulated maps are ready. Now run: wake-uq run {make()}")
