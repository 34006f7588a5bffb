"""Random values of the sources' variables, each with zero mean and unit variance."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from functools import cache

import numpy as np
from scipy.special import ndtr

from wake_uq.uncertainty.source import LIMIT_OVER_STANDARD, Joint, Source, square_root


def draw(
    variables: Mapping[Source, Sized], count: int, generator: np.random.Generator, *, student: bool = True
) -> dict[Source, np.ndarray]:
    """`count` draws of each source's variables. Without `student`, a t distribution is drawn as a normal one.

    A t distribution is scaled by its standard uncertainty as in JCGM 101 6.4.9, so its variance exceeds one.
    """
    drawn: dict[Source, np.ndarray] = {}
    for source, used in variables.items():
        if source in drawn:
            continue
        members = source.joint.members if source.joint else [source]
        normal = generator.standard_normal((len(members), count, len(used)))
        if source.joint:
            normal = np.tensordot(_mixing(source.joint), normal, 1)
        # Estimates from the same samples are too large or too small together.
        stretch: dict[float, np.ndarray] = {}
        for member, values in zip(members, normal, strict=True):
            drawn[member] = shaped(values, member.distribution)
            if student and member.distribution == "t":
                if member.dof not in stretch:
                    stretch[member.dof] = np.sqrt(member.dof / generator.chisquare(member.dof, (count, 1)))
                drawn[member] = values * stretch[member.dof]
    return drawn


def shaped(normal: np.ndarray, distribution: str) -> np.ndarray:
    """Standard normal values carried over, quantile by quantile, to a distribution of the same variance."""
    if distribution in ("normal", "t"):
        return normal
    uniform = 2 * ndtr(normal) - 1
    if distribution == "triangular":
        uniform = np.sign(uniform) * (1 - np.sqrt(1 - np.abs(uniform)))
    elif distribution == "arcsine":
        uniform = np.sin(np.pi / 2 * uniform)
    return LIMIT_OVER_STANDARD[distribution] * uniform


def _mixing(joint: Joint) -> np.ndarray:
    """The factor that correlates normal values so that, once shaped, they have the stated correlations."""
    matrix = joint.matrix.copy()
    for i, j in zip(*np.triu_indices(len(matrix), 1), strict=True):
        shapes = joint.members[i].distribution, joint.members[j].distribution
        matrix[i, j] = matrix[j, i] = np.interp(matrix[i, j], *_correlation_after_shaping(*shapes))
    root = square_root(matrix)
    return root / np.linalg.norm(root, axis=1, keepdims=True)


@cache
def _correlation_after_shaping(first: str, second: str) -> tuple[np.ndarray, np.ndarray]:
    """Correlations after shaping, and those of the normal values that give them."""
    node, weight = np.polynomial.hermite_e.hermegauss(60)
    before = np.linspace(-1, 1, 201)[:, None, None]
    partner = shaped(before * node[:, None] + np.sqrt(1 - before**2) * node, second)
    after = (partner @ weight) @ (weight * shaped(node, first)) / weight.sum() ** 2
    return after, before.ravel()
