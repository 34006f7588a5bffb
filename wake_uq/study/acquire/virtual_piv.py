"""The virtual driver of a PIV study: it writes simulated maps where the planes look for theirs."""

from __future__ import annotations

from pathlib import Path, PurePosixPath
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from wake_uq.acquisition.drivers.base import Driver, Surroundings
from wake_uq.acquisition.drivers.virtual import VIRTUAL_INSTRUMENT
from wake_uq.acquisition.recording import Order, Recording, RunFailed
from wake_uq.errors import InputError
from wake_uq.formats.toml import Frequency, Section
from wake_uq.simulation.errors import generator_for, unit_draws
from wake_uq.simulation.piv import Camera, LightSheet, PlantedErrors, write_run
from wake_uq.simulation.wake import ShipWake
from wake_uq.study.inputs import checksum
from wake_uq.study.schema.piv_study import PivStudy, Plane

_SIMULATED_MAP = b'TITLE="Simulated"'
Nodes = Annotated[int, Field(ge=3, le=500)]


class VirtualPivSettings(Section):
    seed: Annotated[int, Field(ge=0)] = 1
    rate: Annotated[Frequency, Field(gt=0, le=1000)] = 15.0
    columns: Nodes = 31
    rows: Nodes = 31


class VirtualPivDriver(Driver):
    Settings = VirtualPivSettings

    def __init__(self, settings: Any, surroundings: Surroundings, study: PivStudy) -> None:
        super().__init__(settings, surroundings)
        self.planes = {plane.name: plane for plane in study.plane}
        for plane in study.plane:
            _require_simulable(study, plane, surroundings.place)
        self.sheets = {plane.name: light_sheet(study, plane, settings) for plane in study.plane}

    def position(self, order: Order) -> None:
        """There is nothing to set by hand."""

    def record(self, order: Order) -> Recording:
        name, home = str(order.setting["plane"]), self.surroundings.folder
        sheet, maps = self.sheets[name], max(round(order.seconds * self.settings.rate), 1)
        folder = home / _folder_pattern(self.planes[name])
        for mark in ("{repeat}", "{run}"):
            folder = Path(str(folder).replace(mark, f"run-{order.number}"))
        shifts = sheet.carriage_run(generator_for(self.settings.seed, name, order.number), maps)
        try:
            _clear_unfinished(folder)
            paths = write_run(folder, sheet.camera, shifts)
        except OSError as error:
            raise RunFailed(f"{folder}: the maps cannot be written ({error.strerror}).") from None
        files = {path.relative_to(home).as_posix(): checksum(path) for path in paths}
        return Recording(np.arange(maps) / self.settings.rate, {}, {}, [VIRTUAL_INSTRUMENT], files, simulated=True)


def _folder_pattern(plane: Plane) -> str:
    return str(PurePosixPath(plane.maps[0].replace("\\", "/")).parent)


def _require_simulable(study: PivStudy, plane: Plane, place: str) -> None:
    setup, folder = study.setup_of(plane), _folder_pattern(plane)
    marked = "{run}" in folder or "{repeat}" in folder
    if not (marked and plane.maps[0].endswith("*.vec")) or set(folder) & set("*?") or Path(folder).is_absolute():
        raise InputError(
            f'{place}, plane "{plane.name}": the virtual tank writes a folder of .vec files for each run. '
            f'Write maps = "maps/{plane.name}/{{run}}/*.vec".'
        )
    if not (setup.pulse_delay and (setup.pixel_size or (setup.object_length and setup.image_length))):
        raise InputError(
            f'{place}, plane "{plane.name}": the virtual camera needs its scale. '
            "Add pulse_delay, object_length and image_length to [piv]."
        )


def _clear_unfinished(folder: Path) -> None:
    """Remove the simulated maps that an interrupted run left, and never anything else."""
    found = list(folder.glob("*.vec"))
    if any(not _SIMULATED_MAP.startswith(path.read_bytes()[: len(_SIMULATED_MAP)]) for path in found):
        raise InputError(f"{folder}: this holds maps that were not simulated. Give the plane another folder.")
    for path in found:
        path.unlink()


def light_sheet(study: PivStudy, plane: Plane, settings: VirtualPivSettings) -> LightSheet:
    setup: Any = study.setup_of(plane)
    camera = Camera(
        setup.axes,
        setup.pixel_size or setup.object_length / setup.image_length,
        setup.pulse_delay,
        settings.columns,
        settings.rows,
        rate=settings.rate,
        noise=setup.random_error or Camera.noise,
    )
    model, speed = study.model, plane.carriage_speed or study.piv.carriage_speed
    origin = plane.x, plane.y - model.shaft_y, plane.z - model.shaft_z
    errors = planted_errors(study, plane, settings.seed, speed * camera.pulse_delay / camera.pixel_size)
    flow = ShipWake(model.propeller_radius or 0.1)
    return LightSheet(flow, camera, origin, speed, errors, hub_radius=model.hub_radius or 0.0)


def planted_errors(study: PivStudy, plane: Plane, seed: int, free_stream_pixels: float) -> PlantedErrors:
    """The study's declared biases, drawn."""
    setup, speed = study.setup_of(plane), plane.carriage_speed or study.piv.carriage_speed
    owners = {"survey": "", "setup": setup.name, "plane": plane.name}

    def error(on: str, stated: float = 0.0, component: int = 0) -> float:
        total = 0.0
        for bias in study.bias:
            if bias.on == on and setup.name in (bias.setups or [setup.name]):
                generator = generator_for(seed, "bias", bias.name, owners[bias.sharing], component)
                scale = {"ratio": stated, "speed": stated / speed}.get(bias.amount.kind, 1.0)
                total += bias.amount.standard * scale * unit_draws(generator, bias.distribution, 1)[0]
        return total

    def factor(on: str, stated: float | None) -> float:
        return 1 + error(on, stated) / stated if stated else 1.0

    return PlantedErrors(
        pixel_size=factor("object_length", setup.object_length) / factor("image_length", setup.image_length),
        pulse_delay=factor("pulse_delay", setup.pulse_delay),
        carriage_speed=factor("carriage_speed", speed),
        displacement=[error("displacement", free_stream_pixels, component) for component in range(3)],
        position=[error(axis) for axis in "xyz"],
        bias_gradient=generator_for(seed, "bias gradient", setup.name).normal(0, (setup.bias_gradient or 0.0) / 2),
    )
