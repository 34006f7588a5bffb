"""Simulated PIV vector maps of a flow, in pixels, written as TSI files.

The flow does not change along x. Velocities are over the true carriage speed, and positions count from the shaft.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wake_uq.simulation.errors import autocorrelated
from wake_uq.simulation.wake import Flow

_GOOD, _NO_VECTOR = 1, -1
_DIFFERENCING_STEP = 1e-5
_EDDY_REACH = 3


@dataclass(frozen=True)
class Turbulence:
    """The rms of u is `ambient` plus `per_deficit` times the wake's deficit; v and w have `transverse` parts of it.

    uv and uw oppose the shear of u, with a correlation that levels off at `correlation` where u changes by
    much more than one over `shear_length`. Eddies have a size in metres and a life in seconds.
    """

    ambient: float = 0.015
    per_deficit: float = 0.08
    transverse: tuple[float, float] = (0.75, 0.6)
    correlation: float = 0.4
    shear_length: float = 0.25
    eddy_size: float = 0.02
    eddy_life: float = 0.08

    def stresses(self, flow: Flow, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        """The true Reynolds stress tensor, along two new last axes."""
        step = _DIFFERENCING_STEP
        correlations = np.zeros((*np.broadcast(y, z).shape, 3, 3)) + np.eye(3)
        for axis, (dy, dz) in ((1, (step, 0.0)), (2, (0.0, step))):
            shear = (flow(y + dy, z + dz)[0] - flow(y - dy, z - dz)[0]) / (2 * step)
            opposing = -self.correlation * np.tanh(shear * self.shear_length)
            correlations[..., 0, axis] = correlations[..., axis, 0] = opposing
        rms = np.multiply.outer(self.ambient + self.per_deficit * abs(1 - flow(y, z)[0]), (1, *self.transverse))
        return np.asarray(correlations * rms[..., :, None] * rms[..., None, :])


@dataclass(frozen=True)
class Camera:
    """A set-up as its user believes it to be. `axes` are like ("x", "-z"); a third one makes it stereoscopic.

    The grid has a node every `spacing` pixels. `noise` is the evaluation's rms error in pixels, and `spurious`
    the fraction of vectors that point anywhere, unmarked.
    """

    axes: Sequence[str]
    pixel_size: float
    pulse_delay: float
    columns: int = 7
    rows: int = 31
    spacing: int = 32
    rate: float = 15.0
    noise: float = 0.05
    spurious: float = 0.01

    @property
    def directions(self) -> np.ndarray:
        """A row for each camera axis: its unit vector in the ship."""
        return np.array([np.eye(3)["xyz".index(axis[-1])] * (-1 if axis[0] == "-" else 1) for axis in self.axes])

    @property
    def pixels(self) -> np.ndarray:
        """The nodes' places in the image, `[axis, row, column]`."""
        return self.spacing * np.array(np.meshgrid(np.arange(self.columns) + 1, np.arange(self.rows) + 1))


@dataclass(frozen=True)
class PlantedErrors:
    """How the truth departs from what the user believes. The first three are true over stated values.

    `displacement` is added to every vector, in pixels along the camera's axes; `position` is in metres along the
    ship's. The evaluation exaggerates fluctuations by the fraction `bias_gradient`.
    """

    pixel_size: float = 1.0
    pulse_delay: float = 1.0
    carriage_speed: float = 1.0
    displacement: Sequence[float] = (0.0, 0.0, 0.0)
    position: Sequence[float] = (0.0, 0.0, 0.0)
    bias_gradient: float = 0.0


@dataclass(frozen=True)
class LightSheet:
    """A camera whose image has its origin at `origin`. `current` is the rms of what the run before left behind."""

    flow: Flow
    camera: Camera
    origin: Sequence[float]
    carriage_speed: float
    errors: PlantedErrors = PlantedErrors()
    turbulence: Turbulence = Turbulence()
    hub_radius: float = 0.0
    current: float = 0.002

    def carriage_run(self, generator: np.random.Generator, maps: int) -> np.ndarray:
        """Displacements in pixels, `[map, row, column, component]`; NaN behind the hub."""
        camera, errors = self.camera, self.errors
        metres = camera.pixel_size * errors.pixel_size
        in_sheet = np.tensordot(metres * camera.pixels, camera.directions[:2], (0, 0))
        _, y, z = np.moveaxis(in_sheet + self.origin + errors.position, -1, 0)
        mixing = np.linalg.cholesky(self.turbulence.stresses(self.flow, y, z))
        gusts = np.einsum("rcij,jrct->trci", mixing, self._eddies(generator, maps))
        mean = np.moveaxis(self.flow(y, z), 0, -1) + generator.normal(0, self.current, 3)
        travel = self.carriage_speed * errors.carriage_speed * camera.pulse_delay * errors.pulse_delay
        shifts = (mean + (1 + errors.bias_gradient) * gusts) @ camera.directions.T * travel / metres
        shifts += generator.normal(errors.displacement[: len(camera.axes)], camera.noise, shifts.shape)
        wrong = generator.random(shifts.shape[:-1]) < camera.spurious
        shifts[wrong] = generator.uniform(-camera.spacing / 2, camera.spacing / 2, shifts[wrong].shape)
        shifts[:, np.hypot(y, z) < self.hub_radius] = np.nan
        return np.asarray(shifts)

    def _eddies(self, generator: np.random.Generator, maps: int) -> np.ndarray:
        """Three independent fields of unit variance, `[field, row, column, map]`."""
        camera = self.camera
        size = self.turbulence.eddy_size / (camera.spacing * camera.pixel_size)
        down, across = _blur(camera.rows, size), _blur(camera.columns, size)
        shape = (3, down.shape[1], across.shape[1], maps)
        white = autocorrelated(generator, shape, 1 / camera.rate, self.turbulence.eddy_life)
        return np.asarray(np.einsum("ra,cb,fabt->frct", down, across, white, optimize=True))


def _blur(nodes: int, size: float) -> np.ndarray:
    """Turns white noise into noise of unit variance whose correlation is exp(-(distance / size)²)."""
    margin = int(np.ceil(_EDDY_REACH * size / 2))
    weights = np.exp(-2 * (np.subtract.outer(np.arange(nodes), np.arange(-margin, nodes + margin)) / size) ** 2)
    return np.asarray(weights / np.linalg.norm(weights, axis=1, keepdims=True))


def write_run(folder: Path, camera: Camera, shifts: np.ndarray) -> list[Path]:
    """One .vec file for each map of a carriage run."""
    names = ", ".join(f'"{name} pixel"' for name in "XYUVW"[: 2 + len(camera.axes)])
    header = f'TITLE="Simulated" VARIABLES={names}, "CHC", ZONE I={camera.columns}, J={camera.rows}, F=POINT\n'
    line = "%d, %d, " + "%.3f, " * len(camera.axes) + "%d\n"
    places = camera.pixels.reshape(2, -1).T
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"map{number:05d}.vec" for number in range(1, len(shifts) + 1)]
    for path, vectors in zip(paths, shifts.reshape(len(shifts), len(places), -1), strict=True):
        rows = np.column_stack([places, np.nan_to_num(vectors), np.where(np.isnan(vectors[:, 0]), _NO_VECTOR, _GOOD)])
        path.write_text(header + (line * len(rows)) % tuple(rows.ravel().tolist()), encoding="ascii")
    return paths
