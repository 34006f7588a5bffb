"""Vector files for tests, written from closed forms."""

import numpy as np


def write_map(path, x, y, *components, valid=1, units=("mm", "m/s"), header="", order="C"):
    """A TSI file. Components are (len(y), len(x)); order "F" writes y fastest."""
    grids = np.broadcast_arrays(*np.meshgrid(x, y), *components, valid)
    names = [f"{n} {units[0]}" for n in "XY"] + [f"{n} {units[1]}" for n in "UVW"[: len(components)]] + ["CHC"]
    counts = (len(x), len(y)) if order == "C" else (len(y), len(x))
    quoted = ", ".join(f'"{name}"' for name in names)
    title = f'TITLE="test" VARIABLES={quoted}, {header} ZONE I={counts[0]}, J={counts[1]}, F=POINT'
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.column_stack([g.ravel(order) for g in grids]), "%.12g", ", ", header=title, comments="")
    return path
