"""A survey and a PIV study that break no rule, from closed forms, and the means to spoil them."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd

from tests import surveys
from tests.piv_maps import write_map
from tests.surveys import bias, calibration, rake, sphere
from wake_uq.acquisition.recording import Order, Recording
from wake_uq.acquisition.store import RunStore

TEST = """[test]
date = 2025-03-14
transducers_calibrated = 2025-03-03
rake = "R1"
calibration_rake = "R1"
rake_length = "250 mm"
calibration_depth = "400 mm"
traverse_width = "500 mm"
traverse_height = "400 mm"
wall_clearance = "9 mm"
sampling_time = "10 s"
long_samples = ["30 s", "30 s"]
waiting_time = "12 min"
zero_drift = "1 Pa"
"""
BIASES = [
    bias("pressure", "0.1 % of full scale", "transducer, amplifier and A/D", full_scale="2500 Pa"),
    bias("carriage_speed", "0.2 %"),
    bias("density", "0.05 kg/m^3"),
    bias("radius", "0.2 mm"),
    bias("pitch", "0.2 deg"),
    bias("yaw", "0.2 deg"),
]
RINGS = (0.03, 0.07, 0.1)
START = datetime(2025, 3, 14, 8, tzinfo=UTC)


def runs(**options):
    return rake(**{"repeats": 2, "radii": RINGS, "own": 0.0005} | options)


def twice_at_zero(table):
    return pd.concat([table, table[(table["pitch [deg]"] == 0) & (table["yaw [deg]"] == 0)]])


def edited(path, changes):
    """`changes` maps pieces of the study's text to what replaces them."""
    text = path.read_text(encoding="utf-8")
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")
    return path


def survey(folder, text=None, readings=None, table=None, more="", **options):
    usual = {
        "fluid": 'density = "1000 kg/m^3"\nviscosity = "1e-6 m^2/s"',
        "model": 'length = "6 m"\nbeam = "900 mm"\ndraft = "350 mm"',
        "probe": 'diameter = "6 mm"\nhole_diameter = "0.6 mm"\nhole_offset = "1.5 mm"',
        "survey": 'shear = "bias"',
        "table": twice_at_zero(calibration()) if table is None else table,
    }
    readings = runs() if readings is None else readings
    return edited(surveys.write_study(folder, readings, TEST, *BIASES, more, **usual | options), text)


def swirling(degrees):
    return lambda radius, theta: np.array([0.7 + 0 * theta, 0.7 * np.tan(np.radians(degrees)) + 0 * theta, 0 * theta])


def sampled(seconds, long=0):
    """Raw samples at 1 Hz. The first `long` readings last 30 s."""
    means = runs()
    counts = np.where(np.arange(len(means)) < long, 30, seconds)
    rows = means.loc[means.index.repeat(counts)]
    return rows.assign(**{"time [s]": rows.groupby(level=0).cumcount()})


def turned_calibration(pitch=0.0, roll=0.0):
    table = calibration()
    p, y, r = np.radians(table["pitch [deg]"] + pitch), np.radians(table["yaw [deg]"]), np.radians(roll)
    side, top = np.cos(p) * np.sin(y), np.sin(p)
    return table.assign(
        **sphere(np.cos(p) * np.cos(y), side * np.cos(r) - top * np.sin(r), side * np.sin(r) + top * np.cos(r))
    )


def stored(folder, text=None, wait=13, drift=0.0, findings=(), altered=False, excluded=None):
    """Six runs of 10 s in a store, `wait` minutes apart, between two zeros."""
    path = survey(folder, {'"runs.csv"': '"runs.sqlite"'} | (text or {}))
    heads = {f"A/{name.split()[0]}": value for name, value in sphere(0.8, 0.0, 0.05).items()}
    units = dict.fromkeys(heads, "Pa") | {"carriage_speed": "m/s"}
    with RunStore.for_writing(folder / "runs.sqlite") as store:
        for number in range(1, 9):
            place = {"radius": 0.07, "theta": float(number % 3)}
            order = Order(number, "survey", {"theta": place["theta"]}, {"A": place}, 2.0, 10.0)
            levels = heads | {"carriage_speed": 2.0}
            if number in (1, 8):
                order = Order(number, "zero", {}, {}, 0.0, 10.0)
                levels = dict.fromkeys(heads, drift * (number == 8)) | {"carriage_speed": 0.0}
            recording = Recording(np.arange(10.0), {name: np.full(10, x) for name, x in levels.items()}, units)
            third = {"findings": findings, "excluded": excluded} if number == 3 else {}
            store.add(order, recording, operator="test", started=START + timedelta(minutes=wait * number), **third)
    if altered:
        with closing(sqlite3.connect(folder / "runs.sqlite")) as database, database:
            database.execute("DROP TRIGGER no_UPDATE_samples")
            database.execute("UPDATE samples SET data = zeroblob(length(data)) WHERE run = 3")
    return path


def thirteen_hole(folder, angle=10.0, low=0.0):
    """Flow `angle` off the axis in the horizontal plane. The vertical arc's side holes read `low` Pa too little."""
    axial, across = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    holes = {"p_centre [Pa]": surveys.Q * (2.25 * axial**2 - 1.25)}
    for k in (1, 2, 3):
        for name, value in list(sphere(axial, across, 0.0, side=25 * k).items())[1:]:
            holes[name.replace(" ", f"_{k} ")] = value - low * ("top" in name or "bottom" in name)
    readings = pd.DataFrame({"run": [1, 2], "point": "A", "carriage_speed [m/s]": surveys.SPEED} | holes)
    changes = {'calibration = "calibration.csv"\nmethod = "omni"': 'instrument = "thirteen-hole"\nuncalibrated = true'}
    return survey(folder, changes, readings, traverse="fixed", survey="", probe='diameter = "6 mm"')


def piv(folder, text=None, repeats=2, wild=0.0, mismatch=0.0):
    """Two set-ups that see the same three planes, in a uniform flow. `wild` is the share of spurious vectors."""
    generator, x, y = np.random.default_rng(0), np.arange(-2, 3) * 10.0, np.arange(-4, 5) * 10.0
    sections = [
        """[model]\npropeller_radius = "20 mm"\nhub_radius = "4 mm"
[test]\nwaiting_time = "12 min"
[piv]\ncarriage_speed = "1.5 m/s"\ncross_plane = "0 mm"\naxes = ["x", "y"]\npixel_size = "0.075 mm"
pulse_delay = "500 us"\nbias_gradient = 0.01\nrandom_error = "0.05 px"\nminimum_count = 2"""
    ]
    for setup, error in (("a", 0.0), ("b", mismatch)):
        sections.append(f'[[setup]]\nname = "{setup}"')
        for z in (-20, 0, 20):
            name = f"{setup}{z}"
            sections.append(
                f'[[plane]]\nname = "{name}"\nsetup = "{setup}"\nz = "{z} mm"\nmaps = "{name}/{{repeat}}/*"'
            )
            for repeat, k in np.ndindex(repeats if name == "a0" else 1, 4):
                u, v = 0.002 * generator.standard_normal((2, len(y), len(x)))
                u += 1 + error + 0.5 * (generator.random(u.shape) < wild)
                write_map(folder / f"{name}/{repeat}/{k}.vec", x, y, u, v)
    limits = {"object_length": "0.3 %", "pulse_delay": "1 us", "carriage_speed": "0.2 %", "displacement": "0.05 px"}
    sections += [bias(on, limit) for on, limit in (limits | {"y": "0.5 mm"}).items()]
    (folder / "study.toml").write_text("\n".join(sections), encoding="utf-8")
    return edited(folder / "study.toml", text)
