"""A short version of studies/adaptive-repeats."""

from importlib import import_module

import numpy as np

rake = import_module("studies.adaptive-repeats.rake")
scatter_alone = import_module("studies.adaptive-repeats.scatter_alone")


def test_adaptive_repeats_meet_the_target_with_fewer_runs():
    rows = rake.campaign(seed=0, peak=6).set_index("plan")
    assert (rows["largest U"] <= rake.TARGET).all()
    assert rows.runs["adaptive"] <= 0.7 * rows.runs["uniform"]
    assert rows.covered["adaptive"] >= 0.93


def test_coverage_survives_the_stopping_rule_where_a_naive_one_spoils_it():
    adaptive, naive = (
        np.mean([scatter_alone.covered(seed, 1.5, naive)[0] for seed in range(40)]) for naive in (False, True)
    )
    assert naive < 0.93 <= adaptive
