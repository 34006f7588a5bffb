"""The three-hole sphere of Gui, Longo and Stern (2001, section 5.3), traversed through a simulated wake."""

import numpy as np
from scipy.optimize import newton

from wake_uq.simulation.sphere_probe import SphereProbe
from wake_uq.simulation.wake import ShipWake

OFFSET = 1e-3
NEUTRAL_DEG = np.degrees(np.arcsin(2 / 3))


def profile(z):
    """u and w in the centre plane of a small model."""
    return ShipWake(radius=0.04)(np.zeros_like(z), z)[[0, 2]]


def speed_gradient_only(z):
    """The same speeds, all in one direction. The paper's model gives each hole its own speed, and no more."""
    return np.multiply.outer([np.cos(0.1), np.sin(0.1)], np.hypot(*profile(z)))


def measure(flow, z, hole_angle_deg, corrected=False):
    """u and w as read by turning the probe until its side holes agree."""
    probe = SphereProbe(np.radians(hole_angle_deg), OFFSET)
    step = np.gradient(z)

    def heads(attitude, height):
        def flow_at(_, top):
            u, w = flow(height + top)
            cos, sin = np.cos(attitude), np.sin(attitude)
            return np.array([u * cos + w * sin, 0 * u, w * cos - u * sin])

        return probe.pressures(flow_at, density=2.0)[:3]

    def imbalance(attitude):
        _, top, bottom = heads(attitude, z)
        if not corrected:
            return top - bottom
        # H' = H - Δ ∂H/∂s, from the heads at the neighbouring stations with the probe held alike.
        _, top_slope, bottom_slope = (heads(attitude, z + step) - heads(attitude, z - step)) / (2 * step)
        return (top - OFFSET * top_slope) - (bottom + OFFSET * bottom_slope)

    attitude = newton(imbalance, np.full(z.shape, 0.1), tol=1e-12)
    return np.sqrt(heads(attitude, z)[0]) * np.array([np.cos(attitude), np.sin(attitude)])


def angle_bias_deg(flow, z, hole_angle_deg, corrected=False):
    (u, w), (true_u, true_w) = measure(flow, z, hole_angle_deg, corrected), flow(z)
    return np.degrees(np.arctan2(w, u) - np.arctan2(true_w, true_u))
