"""The maps' colours as people with a colour-vision deficiency see them."""

import numpy as np
import pytest

from wake_uq.report.maps import contour_map
from wake_uq.report.plane import Plane

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
SEEN_WITH = {
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
JUST_NOTICEABLE = 2.3


def cielab(srgb, vision):
    linear = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    xyz = (linear @ np.transpose(vision)).clip(0, 1) @ TO_XYZ.T / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    return np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("scale", ["value", "uncertainty", "signed", "count"])
def test_every_two_bands_of_a_map_stay_apart(scale):
    values = np.linspace(0.01, 0.59, 12)
    dots = contour_map(Plane(values, 0 * values, "x", "y"), values, "u", scale).axes[0].collections[0]
    levels = dots.norm.boundaries
    bands = dots.to_rgba((levels[1:] + levels[:-1]) / 2)[:, :3]
    for deficiency, vision in SEEN_WITH.items():
        seen = cielab(bands, vision)
        distances = np.linalg.norm(seen[:, None] - seen, axis=2)[np.triu_indices(len(bands), 1)]
        assert distances.min() > 2 * JUST_NOTICEABLE, deficiency
        if scale != "signed":
            assert len(set(np.sign(np.diff(seen[:, 0])))) == 1, deficiency
