"""Simulates the vector maps of this study, with errors drawn from the limits that study.toml declares."""

import shutil
from pathlib import Path

from wake_uq.formats.toml import read_model
from wake_uq.simulation.errors import generator_for, unit_draws
from wake_uq.simulation.piv import Camera, LightSheet, PlantedErrors, write_run
from wake_uq.simulation.wake import ShipWake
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
    origin, errors = (plane.x, plane.y, plane.z), planted_errors(study, plane, seed)
    flow = ShipWake(model.propeller_radius)
    return LightSheet(flow, camera, origin, study.piv.carriage_speed, errors, hub_radius=model.hub_radius)


def planted_errors(study: PivStudy, plane: Plane, seed: int) -> PlantedErrors:
    setup = study.setup_of(plane)
    owners = {"survey": "", "setup": setup.name, "plane": plane.name}

    def error(on: str, stated: float = 0.0, component: int = 0) -> float:
        total = 0.0
        for bias in (bias for bias in study.bias if bias.on == on):
            generator = generator_for(seed, "bias", bias.name, owners[bias.sharing], component)
            size = bias.amount.standard * (stated if bias.amount.kind == "ratio" else 1.0)
            total += size * unit_draws(generator, bias.distribution, 1)[0]
        return total

    def factor(on: str, stated: float) -> float:
        return 1 + error(on, stated) / stated

    return PlantedErrors(
        pixel_size=factor("object_length", setup.object_length) / factor("image_length", setup.image_length),
        pulse_delay=factor("pulse_delay", setup.pulse_delay),
        carriage_speed=factor("carriage_speed", study.piv.carriage_speed),
        displacement=[error("displacement", component=component) for component in range(3)],
        position=[error(axis) for axis in "xyz"],
        bias_gradient=generator_for(seed, "bias gradient", setup.name).normal(0, setup.bias_gradient / 2),
    )


if __name__ == "__main__":
    print(f"Simulated maps are ready. Now run: wake-uq run {make()}")
