"""Named error sources."""

from __future__ import annotations

import math
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wake_uq.errors import InputError

if TYPE_CHECKING:
    from wake_uq.uncertainty.uncertain import Uncertain

Kind = Literal["bias", "precision"]
Shape = Literal["normal", "rectangular", "triangular", "arcsine"]
Distribution = Literal[Shape, "t"]

# A normal limit is a 95 % limit; the others are half-widths.
LIMIT_OVER_STANDARD: dict[str, float] = {
    "normal": 2.0,
    "rectangular": math.sqrt(3),
    "triangular": math.sqrt(6),
    "arcsine": math.sqrt(2),
}


@dataclass(frozen=True, eq=False)
class Scatter:
    """How the variables of a precision source were estimated, which sets its degrees of freedom.

    Variables of one `group` come from the same data and count as one term. With `residuals`, each
    variable is one run's departure from the mean, so a term has one degree fewer than it has runs.
    """

    group: NDArray[np.intp]
    dof: NDArray[np.float64]
    residuals: bool = False


@dataclass(eq=False)
class Joint:
    """Sources whose variables are correlated one to one, by `matrix`."""

    matrix: NDArray[np.float64]
    members: list[Source] = field(default_factory=list, repr=False)


@dataclass(frozen=True, eq=False)
class Source:
    """`size` independent variables of zero mean and unit variance under one name.

    Two sources are the same only if their `identity` is: a name alone never makes errors cancel.
    `coverage` turns a bias source's standard uncertainty into its 95 % limit.
    """

    name: str
    size: int = 1
    kind: Kind = "bias"
    distribution: Distribution = "normal"
    dof: float = math.inf
    coverage: float = 2.0
    scatter: Scatter | None = None
    joint: Joint | None = None
    identity: str = field(default_factory=lambda: uuid.uuid4().hex)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Source) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    def errors(self, scale: ArrayLike = 1.0, index: ArrayLike | None = None) -> Uncertain:
        """Errors of zero value: element i is `scale[i]` times variable `index[i]`.

        Without `index`, all elements share a source of size one, or each has its own variable.
        """
        from wake_uq.uncertainty.blocks import one_per_row
        from wake_uq.uncertainty.uncertain import Uncertain

        if index is None:
            index = 0 if self.size == 1 else np.arange(self.size)
        scales, variables = np.broadcast_arrays(np.asarray(scale, float), index)
        block = one_per_row(scales.ravel(), variables.ravel(), self.size)
        return Uncertain(np.zeros(scales.shape), {self: block})

    def combined(self, weights: Any) -> Uncertain:
        """Errors of zero value: element i is the sum over j of `weights[i, j]` times variable j."""
        return self.errors(np.ones(self.size)).transform(weights)


def correlate(sources: Sequence[Source], pairs: Sequence[tuple[str, str, float]]) -> list[Source]:
    """The same sources, with the correlation coefficients that `pairs` give between their names."""
    from scipy.sparse.csgraph import connected_components

    matrix = _correlation_matrix([source.name for source in sources], pairs)
    _, cluster = connected_components(matrix != 0, directed=False)
    result = list(sources)
    for members in (np.flatnonzero(cluster == label) for label in np.unique(cluster)):
        if len(members) > 1:
            joined = join([sources[i] for i in members.tolist()], matrix[np.ix_(members, members)])
            for i, source in zip(members, joined, strict=True):
                result[i] = source
    return result


def join(sources: Sequence[Source], matrix: NDArray[np.float64]) -> list[Source]:
    """The same sources, correlated by a full matrix of coefficients."""
    names = ", ".join(f'"{source.name}"' for source in sources)
    if len({source.size for source in sources}) > 1:
        raise InputError(f"{names} cannot be correlated: they are shared differently. Share them alike.")
    if np.linalg.eigvalsh(matrix)[0] < -1e-9:
        raise InputError(
            f"the correlations between {names} contradict each other: no real errors can have them all "
            "(the matrix is not positive semi-definite). Check their signs and sizes."
        )
    joint = Joint(matrix)
    mixed = len({source.kind for source in sources}) > 1
    for source in sources:
        if mixed and source.kind == "precision":
            # A cross term cannot be split between B and P, so the whole set counts as bias.
            source = replace(source, kind="bias", coverage=float(student_t(source.dof)))
        joint.members.append(replace(source, joint=joint))
    return list(joint.members)


def student_t(dof: ArrayLike) -> Any:
    """The two-sided 95 % point of Student's t distribution."""
    from scipy.special import stdtrit

    # Most points share a few values, and the inverse distribution is slow.
    distinct, position = np.unique(np.minimum(dof, 1e12), return_inverse=True)
    return stdtrit(distinct, 0.975)[position].reshape(np.shape(dof))


def square_root(covariance: NDArray[np.float64]) -> NDArray[np.float64]:
    """Symmetric F with F F = covariance, for one matrix or a stack; negative parts are left out."""
    values, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(values.clip(min=0))[..., None, :]) @ np.swapaxes(vectors, -1, -2)


def _correlation_matrix(names: list[str], pairs: Sequence[tuple[str, str, float]]) -> NDArray[np.float64]:
    matrix = np.eye(len(names))
    seen: set[frozenset[str]] = set()
    for first, second, r in pairs:
        place = f'the correlation between "{first}" and "{second}"'
        for name in (first, second):
            if name not in names:
                known = ", ".join(f'"{known}"' for known in names) or "none"
                raise InputError(f'{place}: "{name}" has no uncertainty here. Choose from: {known}.')
        if first == second or frozenset((first, second)) in seen:
            raise InputError(f"{place} repeats a name or a pair. Give each pair of different names once.")
        if not -1 <= r <= 1:
            raise InputError(f"{place} is {r}. Give a coefficient from -1 to 1.")
        seen.add(frozenset((first, second)))
        i, j = names.index(first), names.index(second)
        matrix[i, j] = matrix[j, i] = r
    return matrix
