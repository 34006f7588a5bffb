"""Finds blocked or leaking holes in a batch of one probe's readings.

Five holes give one number more than the flow needs, and absolute gauges a static pressure besides. Shear,
turbulence and noise disturb both a little, so only a gross departure counts by itself. A smaller one
counts where a channel looks dead as well.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

# Mismatch, as a share of the head between the centre and a side hole.
_GROSS_MISMATCH = 0.12
_CERTAIN_MISMATCH = 0.6
# Departure from the batch's static pressure, as a share of the model speed's dynamic pressure.
_GROSS_STATIC = 0.3
# Either of the two, where a channel looks dead.
_SLIGHT = 0.015
_SCATTERS = 8


def disagreeing(
    channels: Mapping[str, np.ndarray], mismatch: np.ndarray, static: np.ndarray, table_mismatch: float
) -> np.ndarray:
    """Which readings show a faulty hole. All are flat arrays; `static` is over the model speed's q."""
    static = static - _median(static)
    scatter, static_scatter = _scatter(mismatch), _scatter(static)
    ordinary = max(min(_SCATTERS * scatter, _CERTAIN_MISMATCH), 2 * table_mismatch)
    gross = abs(mismatch) > max(_GROSS_MISMATCH, ordinary)
    gross |= abs(static) > max(_GROSS_STATIC, _SCATTERS * static_scatter)
    slight = abs(mismatch) > max(_SLIGHT, ordinary / 2)
    slight |= abs(static) > max(_SLIGHT, _SCATTERS / 2 * static_scatter)
    return gross | (slight & _looks_dead(channels))


def has_stuck_channel(
    channels: Mapping[str, np.ndarray],
    model_q: float,
    mismatch: np.ndarray,
    static: np.ndarray,
    table_mismatch: float,
) -> bool:
    """Whether one channel keeps its value through the batch while the others vary.

    A sound hole can do that too, as the centre hole of a rake in uniform oblique flow does. It is cleared
    where the holes agree; the steadier it is, the more closely they must.
    """
    spreads = [_spread(values) for values in channels.values()]
    if len(mismatch) < 4 or max(spreads) < 0.01 * model_q:
        return False
    steadiness = min(spreads) / np.median(spreads) if np.median(spreads) > 0 else 0.0
    is_frozen = steadiness < 1e-9
    if not np.isfinite(mismatch).any():
        return is_frozen
    allowed = _SLIGHT / 10 if is_frozen else 2 * _SLIGHT
    disagree = _median(abs(mismatch)) > max(allowed, table_mismatch) or _spread(static) > 2 * allowed
    return bool(steadiness < 0.02 and disagree)


def _looks_dead(channels: Mapping[str, np.ndarray]) -> np.ndarray:
    """Readings in which a channel is exactly zero, or repeats its last value while most others move."""
    values = np.array(list(channels.values()))
    repeated = (np.diff(values, axis=1, prepend=np.nan) == 0).sum(axis=0)
    return (values == 0).any(axis=0) | ((repeated > 0) & (repeated < len(values) / 2))


def _median(values: np.ndarray) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size else 0.0


def _scatter(values: np.ndarray) -> float:
    """A standard deviation that outliers do not move; zero where too few values are known to tell."""
    return 1.4826 * _median(abs(values - _median(values))) if np.isfinite(values).sum() >= 5 else 0.0


def _spread(values: np.ndarray) -> float:
    known = values[np.isfinite(values)]
    return float(np.std(known - known[0])) if known.size else 0.0
