"""The parts of a record in which the carriage runs steadily, or stands."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wake_uq.acquisition.recording import Recording

# The speed in m/s below which a carriage is taken to stand.
_AT_REST = 0.02

_SMOOTHING_SECONDS = 0.25
_LEAST_BAND, _WIDEST_BAND = 0.005, 0.05
_LEAST_STEADY_SHARE = 0.25
# Pressure lines lag behind a change of speed, so this share of a stretch is dropped next to a ramp.
_MARGIN = 0.1
_LEAST_REST_SECONDS = 1.0


def steady_window(recording: Recording) -> slice | None:
    """The longest stretch at steady speed, or None if there is none. With no speed column, the whole record."""
    count = len(recording.time)
    if "carriage_speed" not in recording.columns:
        return slice(0, count)
    if stands(recording):
        return None
    speed = _forward(_smoothed_speed(recording))
    level = _commonest(speed[speed > speed.max() / 4])
    departure = np.abs(speed / level - 1)
    # The band widens with the carriage's own ripple: 4.5 median departures are three standard deviations.
    band = np.clip(4.5 * np.median(departure[departure <= _WIDEST_BAND]), _LEAST_BAND, _WIDEST_BAND)
    # Ramps are cut off by the narrow band; a brief excursion between them does not split the run.
    wide = max(_stretches(departure <= _WIDEST_BAND), key=lambda stretch: stretch.stop - stretch.start)
    close = np.flatnonzero(departure[wide] <= band) + wide.start
    if not len(close) or close[-1] + 1 - close[0] < _LEAST_STEADY_SHARE * (speed > level / 2).sum():
        return None
    start, stop = (0 if wide.start == 0 else close[0]), (count if wide.stop == count else close[-1] + 1)
    return _clear_of_ramps(slice(int(start), int(stop)), count)


def steady_part(recording: Recording) -> Recording:
    """The record without its ramps and rests, or all of it if no part is steady."""
    window = steady_window(recording) or slice(None)
    columns = {name: values[window] for name, values in recording.columns.items()}
    return replace(recording, time=recording.time[window], columns=columns)


def passes(recording: Recording) -> int:
    """How many times the carriage came up to its steady speed and stayed there for a while."""
    window = steady_window(recording)
    if window is None or "carriage_speed" not in recording.columns:
        return 1
    speed = _forward(_smoothed_speed(recording))
    at_speed = np.abs(speed / np.median(speed[window]) - 1) <= _WIDEST_BAND
    least = _LEAST_STEADY_SHARE * (window.stop - window.start)
    return sum(int(at_speed[moving].sum() >= least) for moving in _stretches(speed > np.median(speed[window]) / 2))


def rest_windows(recording: Recording) -> list[slice]:
    """The stretches at rest with which the record begins and ends."""
    if "carriage_speed" not in recording.columns or not np.isfinite(recording.columns["carriage_speed"]).any():
        return []
    time, count = recording.time, len(recording.time)
    return [
        _clear_of_ramps(stretch, count)
        for stretch in _stretches(np.abs(_smoothed_speed(recording)) < _AT_REST)
        if (stretch.start == 0 or stretch.stop == count)
        and time[stretch.stop - 1] - time[stretch.start] >= _LEAST_REST_SECONDS
    ]


def stands(recording: Recording) -> bool:
    """Whether nothing in the record shows the carriage moving."""
    speed = recording.columns.get("carriage_speed")
    return speed is None or not np.isfinite(speed).any() or bool(np.abs(_smoothed_speed(recording)).max() < _AT_REST)


def _smoothed_speed(recording: Recording) -> np.ndarray:
    from scipy.ndimage import uniform_filter1d

    time, speed = recording.time, recording.columns["carriage_speed"]
    known = np.flatnonzero(np.isfinite(speed))
    width = int(np.searchsorted(time, time[0] + _SMOOTHING_SECONDS))
    return uniform_filter1d(np.interp(np.arange(len(speed)), known, speed[known]), max(width, 1), mode="reflect")


def _forward(speed: np.ndarray) -> np.ndarray:
    """The speed counted in the direction of the first motion, so that the way back is never taken for the run."""
    return speed * np.sign(speed[np.argmax(np.abs(speed) > np.abs(speed).max() / 4)])


def _commonest(speed: np.ndarray) -> float:
    ordered = np.sort(speed)
    ends = np.searchsorted(ordered, ordered * (1 + _WIDEST_BAND), "right")
    first = int(np.argmax(ends - np.arange(len(ordered))))
    return float(ordered[(first + ends[first]) // 2])


def _stretches(inside: np.ndarray) -> list[slice]:
    edges = np.flatnonzero(np.diff(inside, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _clear_of_ramps(stretch: slice, count: int) -> slice:
    margin = int(_MARGIN * (stretch.stop - stretch.start))
    return slice(stretch.start + margin * (stretch.start > 0), stretch.stop - margin * (stretch.stop < count))
