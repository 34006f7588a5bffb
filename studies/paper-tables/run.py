"""Tables 2 to 4 of Gui, Longo and Stern's paper on towed PIV at the nominal wake of DTMB model 5512.

Shares, totals and levels are recomputed from the printed ranges, bias limits and precision limits.
"""

import numpy as np
import pandas as pd

from wake_uq.comparison.agreement import agreement
from wake_uq.study.tabulation import range_entry
from wake_uq.uncertainty.interval import assess
from wake_uq.uncertainty.source import Source
from wake_uq.uncertainty.uncertain import Uncertain

# Range, B and P as printed: velocities in units of 0.01, stresses in units of 0.001.
PIV = {
    "U": (45.883, 0.6344, 0.8742),
    "V": (6.850, 0.4949, 0.1891),
    "W": (13.409, 0.5021, 0.3028),
    "uu": (3.052, 0.0365, 0.1392),
    "vv": (1.449, 0.0295, 0.0551),
    "ww": (1.309, 0.0334, 0.0562),
    "uv": (1.032, 0.0062, 0.0417),
    "uw": (1.059, 0.0243, 0.0564),
}
PROBE = {"U": (62.463, 1.2560, 0.2878), "V": (13.328, 0.7146, 0.1292), "W": (15.647, 0.7206, 0.0735)}
MEAN_RANGE = {name: (PIV[name][0] + PROBE[name][0]) / 2 for name in PROBE}
RULE = "large-sample"


def field(span: float, bias: float, precision: float) -> Uncertain:
    """Two points that span the range and carry the limits."""
    errors = Source("bias").errors([bias / 2] * 2) + Source("scatter", kind="precision").errors([precision / 2] * 2)
    return np.array([0.0, span]) + errors


def summary_table(entries: dict[str, tuple[float, float, float]]) -> pd.DataFrame:
    return pd.DataFrame({name: range_entry(assess(field(*entry), RULE)) for name, entry in entries.items()}).T


def on_mean_range(entries: dict[str, tuple[float, float, float]]) -> pd.DataFrame:
    return summary_table({name: (span, *entries[name][1:]) for name, span in MEAN_RANGE.items()})


def levels() -> dict[str, float]:
    """U_D in per cent of the mean range."""
    found = {}
    for name, span in MEAN_RANGE.items():
        difference = field(*PIV[name]) - field(*PROBE[name])
        interval = assess(difference, RULE)
        found[name] = agreement(difference, interval, interval.uncertainty, span).uncertainty_level
    return found


if __name__ == "__main__":
    tables = {
        "Table 2, PIV": summary_table(PIV),
        "Table 3, five-hole probe": summary_table(PROBE),
        "Table 4, PIV": on_mean_range(PIV),
        "Table 4, five-hole probe": on_mean_range(PROBE),
    }
    for title, table in tables.items():
        print(f"{title}\n{table.round(4).to_string()}\n")
    print("U_D of the mean range:", ", ".join(f"{name} {level:.1f} %" for name, level in levels().items()))
