"""Coverage counted from the rows of simulated campaigns, beside what normal theory expects."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit


def coverage(rows, rule):
    """Per cent inside, and its standard error. The values of a campaign share biases, so campaigns are the sample."""
    inside = 100.0 * (rows["error"].abs() <= rows[rule])
    by_campaign = inside.groupby(rows["campaign"]).mean()
    return by_campaign.mean(), by_campaign.sem()


def normal_theory(bias, scatter, dof, draws=400_000):
    """Per cent that the t rule covers when errors are normal and the budget is exactly right."""
    generator = np.random.default_rng(0)
    bias = generator.choice(np.atleast_1d(bias), draws)
    error = bias * generator.standard_normal(draws) + scatter * generator.standard_normal(draws)
    estimate = scatter * np.sqrt(generator.chisquare(dof, draws) / dof)
    return 100 * np.mean(np.abs(error) <= np.hypot(2 * bias, stdtrit(dof, 0.975) * estimate))


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def coverage_table(rows, rules):
    lines = []
    for (repeats, quantity), part in rows.groupby(["repeats", "quantity"], sort=False):
        bias, scatter = rms(part["bias"]), rms(part["scatter"])
        lines.append(
            {"repeats": repeats, "quantity": quantity}
            | {rule: "{:.1f} ± {:.1f}".format(*coverage(part, rule)) for rule in rules}
            | {
                "t in theory": round(normal_theory(part["bias"], scatter, part["dof"].median()), 1),
                "bias / scatter": round(bias / scatter, 1),
                "rms error / u": round(rms(part["error"]) / np.hypot(bias, scatter), 2),
            }
        )
    return pd.DataFrame(lines).sort_values("repeats", kind="stable")
