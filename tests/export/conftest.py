"""Small results of every kind, each both in memory and in its folder."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import wake_uq
from tests import surveys
from tests.piv_maps import write_map


def stored(result, folder):
    wake_uq.write_result(result, folder, report=False)
    return SimpleNamespace(result=result, folder=folder)


@pytest.fixture(scope="session")
def survey(tmp_path_factory):
    """A simulated rake survey with three repeats, one point not visited and one beyond the calibration."""
    folder = tmp_path_factory.mktemp("survey")
    runs = surveys.rake(range(0, 360, 30), repeats=3, radii=(0.03, 0.06, 0.09), own=0.002)
    place = runs["radius [mm]"].round() * 1000 + runs["theta [deg]"]
    for name, pressure in surveys.sphere(0.5, 0.5, 0.0).items():
        runs.loc[place == 60_090, name] = pressure
    biases = surveys.bias("carriage_speed", "0.25 %"), surveys.bias("pressure", "1 Pa", shared_by="channel")
    study = surveys.write_study(folder / "input", runs[place != 30_180], *biases)
    study.write_text("simulated = true\n" + study.read_text())
    return stored(wake_uq.run_study(study), folder / "out")


@pytest.fixture(scope="session")
def quick_look(tmp_path_factory):
    folder, generator = tmp_path_factory.mktemp("look"), np.random.default_rng(1)
    x, y = np.array([0.0, 2.0, 4.0]), np.array([0.0, 3.0])
    for number in range(8):
        u, v = 0.01 * generator.standard_normal((2, 2, 3))
        write_map(folder / f"{number}.dat", x, y, 1 + u + 0.1 * x, v)
    return stored(wake_uq.piv_statistics(folder, filter="none", workers=1), folder / "out")


@pytest.fixture(scope="session")
def comparison_of(tmp_path_factory):
    def make(count):
        folder = tmp_path_factory.mktemp("comparison")
        y, z = (grid.ravel() for grid in np.meshgrid([0, 10, 20], [0, 10]))
        names = ["=1+1", "007", "NA"][:count]
        for offset, name in enumerate(names):
            field = {"y [mm]": y, "z [mm]": z, "u": 0.8 + y / 700 + offset / 300, "u_uncertainty": 0.01}
            pd.DataFrame(field).to_csv(folder / f"{name}.csv", index=False)
        return stored(wake_uq.compare([folder / f"{name}.csv" for name in names]), folder / "out")

    return make


@pytest.fixture(scope="session")
def pair(comparison_of):
    return comparison_of(2)


@pytest.fixture(scope="session")
def facilities(comparison_of):
    return comparison_of(3)


@pytest.fixture(scope="session")
def calibration(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibration")
    surveys.calibration(step=10).to_csv(folder / "table.csv", index=False)
    return stored(wake_uq.calibrate(folder / "table.csv", density=1000.0), folder / "out")


@pytest.fixture(scope="session")
def budget(tmp_path_factory):
    folder = tmp_path_factory.mktemp("budget")
    inputs = "L = { value = 2.0, limit = 0.03 }\nT = { samples = [0.99, 1.0, 1.01] }\n"
    (folder / "model.toml").write_text(f'format = 1\n[result]\nV = "L / T"\n[input]\n{inputs}')
    return stored(wake_uq.run_budget(folder / "model.toml"), folder / "out")
