"""Any instrument with its curves: readings in, uncertain velocities and flags out."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from wake_uq.errors import InputError
from wake_uq.instruments.curves import Curve, fit_curve
from wake_uq.instruments.instrument import Instrument, Reading
from wake_uq.uncertainty.autodiff import Array, plain
from wake_uq.uncertainty.uncertain import Uncertain, propagate


@dataclass(frozen=True)
class Measured:
    """A flagged reading is NaN in `results`."""

    results: dict[str, Uncertain]
    checks: dict[str, np.ndarray]
    flags: np.ndarray


@dataclass(frozen=True)
class Calibrated:
    """Without `curves`, the instrument's theory stands in."""

    instrument: Instrument
    curves: dict[str, Curve] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.curves and self.instrument.theory() is None:
            raise InputError(f'the instrument "{self.instrument.name}" has no theory to go by. Give its calibration.')

    @classmethod
    def fit(cls, instrument: Instrument, run: Reading, identity: str | None = None) -> Calibrated:
        """`run` holds what `Instrument.calibrate` takes. Its errors pass into the curves."""
        curves: dict[str, Curve] = {}
        rows, identity = max(Uncertain.exact(x).value.size for x in run.values()), identity or uuid.uuid4().hex

        def fit(name: str, y: Array, *arguments: Array, degrees: tuple[int, int] = (1, 3), where: Any = None) -> Curve:
            kept = np.arange(rows) if where is None else np.flatnonzero(where)
            points = [(Uncertain.exact(x) + np.zeros(rows))[kept] for x in (y, *arguments)]
            if (failed := np.isnan(sum(x.value for x in points))).any():
                raise InputError(
                    f'data row {kept[failed][0] + 1} gives no point of the curve "{name}". Check the signs and the '
                    "columns of that row, or remove it."
                )
            try:
                curves[name] = fit_curve(*points, degrees=degrees, identity=f"{identity}/{name}")
            except InputError as error:
                raise InputError(f'the curve "{name}": {error}') from None
            return curves[name]

        instrument.calibrate(_Columns({name: Uncertain.exact(x) + np.zeros(rows) for name, x in run.items()}), fit)
        return cls(instrument, curves)

    def equation(self, reading: Reading, coefficients: Sequence[Array] | None = None) -> Reading:
        """The data-reduction equation, for plain or traced arrays."""
        return self.instrument.reduce(_Columns(reading), self._bound(coefficients, {}))

    def measure(self, reading: Reading) -> Measured:
        names, given = list(reading), [Uncertain.exact(x) for x in reading.values()]
        nominal = dict(zip(names, np.broadcast_arrays(*(np.atleast_1d(x.value) for x in given)), strict=True))
        results, flags = self._flagged(nominal)
        wanted = [name for name in results if name not in self.instrument.checks]
        blank = np.where(flags == "", 0.0, np.nan)

        def equation(*values: Array) -> tuple[Array, ...]:
            found = self.equation(dict(zip(names, values, strict=False)), values[len(names) :])
            return tuple(found[name] + blank for name in wanted)

        coefficients = [curve.coefficients[k] for curve in self.curves.values() for k in range(len(curve.powers))]
        checks = {name: results[name] + np.zeros(len(flags)) for name in self.instrument.checks}
        return Measured(dict(zip(wanted, propagate(equation, *given, *coefficients), strict=True)), checks, flags)

    def _flagged(self, reading: dict[str, np.ndarray]) -> tuple[Reading, np.ndarray]:
        beyond: dict[str, np.ndarray] = {}
        with np.errstate(all="ignore"):
            results = self.instrument.reduce(_Columns(reading), self._bound(None, beyond))
            unsolved = ~np.isfinite(sum(results[axis] for axis in self.instrument.measures))
            reasons = {
                "a reading is missing": np.isnan(sum(reading.values())),
                **{f'outside the calibrated range of "{name}"': where for name, where in beyond.items()},
                "the readings fit no flow that the instrument can measure": unsolved,
                **self.instrument.faults(reading, results),
            }
        return results, np.select(np.broadcast_arrays(*reasons.values()), list(reasons), "")

    def _bound(self, coefficients: Sequence[Array] | None, beyond: dict[str, np.ndarray]) -> Mapping[str, Callable]:
        """The curves as functions, which note in `beyond` where they are read outside their range."""
        given: Iterator[Array] = iter(coefficients or ())

        def bound(name: str, curve: Curve) -> Callable[..., Array]:
            own = list(islice(given, len(curve.powers))) or list(curve.coefficients.value)

            def read(*arguments: Array) -> Array:
                if coefficients is None:
                    beyond[name] = curve.is_beyond(*map(plain, arguments)) | beyond.get(name, False)
                return curve.at(own, *arguments)

            return read

        curves = {name: bound(name, curve) for name, curve in self.curves.items()}
        return _Curves(curves or self.instrument.theory() or {})


class _Columns(dict):
    def __missing__(self, name: str) -> Any:
        raise InputError(f'there is no column "{name}". Add it.')


class _Curves(dict):
    def __missing__(self, name: str) -> Any:
        raise InputError(
            f'the readings need the curve "{name}", but the calibration gives "{", ".join(self)}". '
            "Record the same channels in both."
        )
