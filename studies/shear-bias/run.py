"""The shear bias of a three-hole sphere over hole angles, with and without the correction. Simulated."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from three_hole import NEUTRAL_DEG, angle_bias_deg, measure, profile

Z = np.arange(-60, 61, 2) / 1000
HOLE_ANGLES = (10, 15, 20, 30, 40, NEUTRAL_DEG, 45, 55)


def largest_errors(angle):
    line = {"holes [deg]": f"{angle:.1f}"}
    for label, corrected in (("", False), (" corrected", True)):
        u, w = np.abs(measure(profile, Z, angle, corrected) - profile(Z)).max(axis=1)
        bias = np.abs(angle_bias_deg(profile, Z, angle, corrected)).max()
        line |= {f"u{label}": f"{u:.5f}", f"w{label}": f"{w:.5f}", f"angle{label} [deg]": f"{bias:.4f}"}
    return line


def figure():
    drawing = Figure(figsize=(11, 4.5), layout="constrained")
    drawing.suptitle("Three-hole sphere in a simulated wake, side holes 1 mm from the axis")
    axial, cross, corrected = drawing.subplots(1, 3, sharey=True)
    panels = ((axial, "u", False), (cross, "w", False), (corrected, "w", True))
    for axes, name, correcting in panels:
        component = "uw".index(name)
        for angle in (10, 20, 30, NEUTRAL_DEG, 55):
            axes.plot(measure(profile, Z, angle, correcting)[component], 1000 * Z, label=f"holes at {angle:.3g}°")
        axes.plot(profile(Z)[component], 1000 * Z, "k:", label="true")
        axes.set(xlabel=f"{name} / carriage speed", title="Corrected" if correcting else "As read")
    corrected.sharex(cross)
    cross.locator_params(axis="x", nbins=4)
    axial.set_ylabel("z [mm]")
    drawing.legend(*axial.get_legend_handles_labels(), loc="outside right center")
    return drawing


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", type=Path, default=Path("out/shear-bias.png"))
    path = parser.parse_args().figure
    print("Largest errors along a simulated profile; u and w are over carriage speed")
    print(pd.DataFrame(map(largest_errors, HOLE_ANGLES)).to_string(index=False))
    path.parent.mkdir(parents=True, exist_ok=True)
    figure().savefig(path, dpi=110)
    print(f"Wrote {path}")


if __name__ == "__main__":
    main()
