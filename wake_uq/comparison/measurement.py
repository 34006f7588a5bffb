"""One measured or computed field, ready to be compared."""

from __future__ import annotations

from dataclasses import dataclass, field

from wake_uq.field.frames import DISC, SHIP
from wake_uq.field.points import Points
from wake_uq.uncertainty.uncertain import Uncertain


@dataclass(frozen=True)
class Measurement:
    """Fields in the project's axes, at distinct points that count from the shaft or at labels.

    All measurements of one comparison share one unit of length. A NaN value was not measured, and a NaN
    uncertainty was left empty. `without_uncertainty` names the fields that state none at all, as CFD does,
    and `correlation_unknown` those whose stated errors are taken as common to all points for want of more.
    `rounding` is how far y and z, or radius and theta, may lie from their true values by being printed short.
    With `is_ring_means`, each value is the mean round a circle, and its point stands for that circle at theta 0.
    """

    name: str
    points: Points | None
    fields: dict[str, Uncertain]
    labels: list[str] | None = None
    wake_fraction: Uncertain | None = None
    without_uncertainty: frozenset[str] = frozenset()
    correlation_unknown: frozenset[str] = frozenset()
    rounding: tuple[float, float] = (0.0, 0.0)
    simulated: bool = False
    notes: list[str] = field(default_factory=list)
    is_ring_means: bool = False

    def origins(self, component: str) -> tuple[str, ...]:
        """The component itself if it is given, and otherwise those that it is made from."""
        families = (SHIP[0], DISC[0]), SHIP[1:] + DISC[1:]
        return (component,) if component in self.fields else next((f for f in families if component in f), ())

    def states_uncertainty(self, component: str) -> bool:
        return self.without_uncertainty.isdisjoint(self.origins(component))
