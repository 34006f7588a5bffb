"""What a vector file's numbers mean in metres and seconds. Nothing is guessed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wake_uq.errors import InputError
from wake_uq.formats.units import kind_of, to_si
from wake_uq.piv.validation import Filter
from wake_uq.piv.vector_map import VectorMap
from wake_uq.study.schema.piv_study import Camera, FilterKind

# In pixels. They stand in for the scale where the size of a pixel is unknown.
_USUAL_DISPLACEMENT, _USUAL_NOISE = 8.0, 0.1
_RMS_PER_MEDIAN = 1.4826
_FEWEST_BENDS = 20


@dataclass(frozen=True)
class Scale:
    """Metres per unit of position, m/s per unit of vector, and m/s per pixel of displacement if known."""

    metres: float
    speed: float
    pixel_speed: float | None
    pulse_delay: float | None

    def filter(self, first: VectorMap, kind: FilterKind, threshold: float, epsilon: float) -> Filter:
        """The filter for maps like `first`, with `epsilon` in pixels."""
        if self.pixel_speed:
            return Filter(kind, threshold, epsilon * self.pixel_speed / self.speed)
        return Filter(kind, threshold, epsilon / _USUAL_NOISE * _noise_level(first.components))

    def filter_note(self) -> list[str]:
        if self.pixel_speed:
            return []
        return ["The size of a pixel is unknown, so the filter's noise level is estimated from the first map."]


def _noise_level(components: np.ndarray) -> float:
    """A robust rms of what differs between interrogation windows that do not overlap, in the noisiest component."""
    length = np.linalg.norm(components, axis=0)
    levels = [_USUAL_NOISE / _USUAL_DISPLACEMENT * (np.median(length[length > 0]) if (length > 0).any() else 1.0)]
    for component in components:
        bends = np.concatenate([(x[4:] - 2 * x[2:-2] + x[:-4]).ravel() for x in (component, component.T)])
        if np.isfinite(bends).sum() >= _FEWEST_BENDS:
            levels.append(_RMS_PER_MEDIAN * np.nanmedian(abs(bends)) / np.sqrt(6))
    return float(max(levels))


def scale_of(first: VectorMap, camera: Camera, place: str, remedy: Callable[[str, str], str]) -> Scale:
    """`remedy(key, example)` words how the user states a key: in a study file or on the command line."""
    stated = camera.object_length and camera.image_length and camera.object_length / camera.image_length
    pixel_size = camera.pixel_size or stated or first.pixel_size
    pulse_delay = camera.pulse_delay or first.pulse_delay

    def needed(value: float | None, key: str, example: str, cause: str) -> float:
        if not value:
            raise InputError(f"{place}: {cause}. {remedy(key, example)}")
        return value

    def in_si(in_file: str | None, key: str, example: str, kinds: tuple[str, ...]) -> tuple[str, float]:
        declared = getattr(camera, key)
        unit = in_file or declared
        if unit is None:
            raise InputError(f"{place}: the file states no {key.replace('_', ' ')}. {remedy(key, example)}")
        kind = kind_of(unit)
        if kind is None or kind not in kinds or (declared and kind_of(declared) != kind):
            cause = f"the file states a unit of {kind}" if in_file else f"give a unit of {' or '.join(kinds)}"
            raise InputError(f'{place}: the {key.replace("_", " ")} "{declared}" does not fit: {cause}.')
        if kind != "pixels":
            return kind, float(to_si(1.0, unit, kind))
        return "length", needed(pixel_size, "pixel_size", "0.05 mm", "the file is in pixels and their size is unknown")

    _, metres = in_si(first.length_unit, "length_unit", "px", ("length", "pixels"))
    kind, speed = in_si(first.vector_unit, "vector_unit", "px", ("speed", "length", "pixels"))
    if kind == "length":
        speed /= needed(pulse_delay, "pulse_delay", "490 us", "the file holds displacements and no time between pulses")
    pixel_speed = pixel_size / pulse_delay if pixel_size and pulse_delay else None
    return Scale(metres, speed, pixel_speed, pulse_delay)
