"""Simulated carriage runs, and the files that loggers would make of them."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from tests import surveys
from wake_uq.acquisition.recording import Order, Recording

START = datetime(2025, 3, 31, 9, 0)
RATE = 20


def carriage_run(velocity=(0.8, 0.0, 0.0), zero=0.0, drift=0.0, noise=0.0, seed=0):
    """30 s: rest until 4 s, steady from 8 to 22 s, rest from 26 s. The centre's zero grows by `drift`."""
    time = np.arange(30 * RATE) / RATE
    share = np.interp(time, [4, 8, 22, 26], [0, 1, 1, 0])
    generator = np.random.default_rng(seed)
    holes = {
        name: head * share**2 + zero + noise * generator.standard_normal(len(time))
        for name, head in surveys.sphere(*velocity).items()
    }
    holes["p_centre [Pa]"] += drift * time / 30
    return pd.DataFrame({"time [s]": time, "carriage_speed [m/s]": surveys.SPEED * share} | holes)


def names_and_units(frame):
    return zip(*(header.rstrip("]").split(" [") for header in frame.columns[1:]), strict=True)


def lvm_segment(names, units, rows, started=START, step=1.0, x0=0.0):
    def line(key, value):
        return "\t".join([key, *[str(value)] * len(names), ""])

    header = [f"Channels\t{len(names)}", line("Date", f"{started:%Y/%m/%d}"), line("Time", f"{started:%H:%M:%S.%f}")]
    header += ["\t".join(["Y_Unit_Label", *units]), line("X0", x0), line("Delta_X", step), "***End_of_Header***"]
    table = [["X_Value", *names, "Comment"], *rows]
    return "\n".join(["\t", *header, *("\t".join(map(str, row)) for row in table)]) + "\n"


def lvm(*segments, decimal="."):
    header = f"LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t{decimal}\n***End_of_Header***\t\n"
    return header + "".join(segments).replace(".", decimal)


def write_log(path, frame, minutes=0):
    """In the format that the name's ending says."""
    started, (names, units) = START + timedelta(minutes=minutes), names_and_units(frame)
    if path.suffix == ".lvm":
        path.write_text(lvm(lvm_segment(names, units, frame.to_numpy().tolist(), started), decimal=","))
    elif path.suffix == ".tdms":
        from nptdms import ChannelObject, TdmsWriter

        timing = {"wf_increment": 1 / RATE, "wf_start_offset": 0.0, "wf_start_time": np.datetime64(started, "us")}
        channels = [
            ChannelObject("Tank", name, values, timing | {"unit_string": unit})
            for name, unit, values in zip(names, units, frame.to_numpy().T[1:].copy(), strict=True)
        ]
        with TdmsWriter(str(path)) as writer:
            writer.write_segment(channels)
    elif path.suffix == ".xlsx":
        frame.to_excel(path, index=False)
    else:
        frame.to_csv(path, index=False)
    return path


def store_study(folder, *sections, **options):
    """The study of `surveys`, with a run store for its runs."""
    study = surveys.write_study(folder, pd.DataFrame(), *sections, **{"traverse": "fixed"} | options)
    (study.parent / "runs.csv").unlink()
    study.write_text(study.read_text().replace("runs.csv", "runs.sqlite"))
    return study


def add_run(store, minutes, holes, place=None, noise=0.0, unit="Pa", **options):
    """Probe A's `holes` for 2 s at `place`, or at rest if there is none."""
    generator, count = np.random.default_rng(store.next_number), 40
    speed = surveys.SPEED if place else 0.0
    columns = {f"A/{name.split()[0]}": x + noise * generator.standard_normal(count) for name, x in holes.items()}
    units = dict.fromkeys(columns, unit) | {"carriage_speed": "m/s"}
    recording = Recording(np.arange(count) / RATE, columns | {"carriage_speed": np.full(count, speed)}, units)
    order = Order(0, "survey", place, {"A": place}, speed, 2.0) if place else Order(0, "zero", {}, {}, 0.0, 2.0)
    return store.add(order, recording, operator="test", started=START + timedelta(minutes=minutes), **options)
