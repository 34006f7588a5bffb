"""Simulates a flawed campaign, audits it, and sets the findings against the faults that were planted.

python studies/audit/run.py [FOLDER]
"""

import shutil
import sqlite3
import sys
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

import wake_uq
from wake_uq.acquisition.recording import Order, Recording
from wake_uq.acquisition.store import RunStore
from wake_uq.simulation.campaign import calibration_sweep
from wake_uq.simulation.sphere_probe import SphereProbe
from wake_uq.simulation.tank import VirtualTank
from wake_uq.simulation.wake import ShipWake

HERE = Path(__file__).parent
PLANTED = {
    "probe-reynolds": "a probe of 0.7 mm",
    "hole-reynolds": "holes of 0.07 mm",
    "hole-ratio": "holes of 4 mm in a head of 15 mm",
    "probe-size": "a head of 15 mm behind a 6 m model",
    "side-hole-angle": "side holes at 45°",
    "transducer-age": "transducers calibrated six months before",
    "transducer-range": "transducers of 1000 Pa",
    "zero-drift": "a zero that drifts by 12 Pa",
    "calibration-range": "a calibration to ±20° on a ring where the flow reaches 35°",
    "calibration-step": "a calibration in steps of 10°",
    "calibration-speed": "a calibration at 0.6 m/s for a survey at 1.5 m/s",
    "calibration-repeats": "no direction calibrated twice",
    "zero-shift": "a probe bent by 7°",
    "hole-alignment": "a Kh-Kv probe rolled by 5°",
    "calibration-submergence": "a rake of 250 mm calibrated 180 mm deep",
    "same-rake": "another rake calibrated than towed",
    "traverse-extent": "300 mm of travel for a beam of 900 mm (waived)",
    "wall-clearance": "a head of 15 mm at 8 mm from the hull",
    "angular-spacing": "a point every 20°",
    "disc-coverage": "rings from 0.5 to 0.8 of the radius",
    "sampling-time": "samples of 3 s",
    "long-samples": "no long samples",
    "waiting-time": "4 min between runs",
    "carriage-speed": "one run 4 % too fast",
    "flow-angle": "flow at 35° reduced by the omni method",
    "axial-agreement": "top and bottom of the Kh-Kv probe reading 25 Pa low",
    "repeat-agreement": "a hole that is blocked in one run",
    "flagged-readings": "the flow outside the ±20° calibration",
    "bias-elements": "no bias on carriage speed",
    "pressure-chain": "no bias on amplifier or converter",
    "shear-bias": "shear neither corrected nor in U",
    "coverage-factor": "a factor of 2 with two repeats",
    "report-content": "rings too close together for a wake fraction",
    "store-checksums": "the samples of an excluded run altered",
    "run-checks": "a run kept though it had a finding",
}
RADII = {"tiny": 0.05, "large": 0.06, "bent": 0.07, "outer": 0.08}
SPEED, SECONDS, RATE = 1.5, 3.0, 10.0
START = datetime(2025, 3, 14, 8, tzinfo=UTC)
FAST_RUN, BLOCKED_RUN, DRIFT = 5, 9, 12.0


def flow(y, z):
    """A ship's wake with a strong swirl on the innermost and outermost rings."""
    u, v, w = ShipWake()(y, z)
    radius = np.hypot(y, z)
    swirl = 0.6 * u * ((radius < 0.052) | (radius > 0.078)) / radius
    return np.array([u, v - swirl * z, w + swirl * y])


def probes():
    roll, sides = np.radians(5), np.array([[0, 0], [0, 1], [0, -1], [-1, 0], [1, 0]]) * 0.5
    rolled = sides @ np.array([[np.cos(roll), np.sin(roll)], [-np.sin(roll), np.cos(roll)]]) - sides
    return {
        "tiny": SphereProbe(hole_offset=0.175e-3),
        "large": SphereProbe(np.radians(45), 5.3e-3),
        "bent": SphereProbe(drilling=rolled + np.array([0, np.radians(6)])),
        "outer": SphereProbe(),
    }


def write_calibrations(folder):
    sweeps = {"tiny": (20, 5, SPEED), "large": (30, 10, SPEED), "bent": (30, 5, 0.6), "outer": (45, 5, SPEED)}
    for name, (limit, step, speed) in sweeps.items():
        table = calibration_sweep(VirtualTank(flow, probes(), speed, seed=1), name, limit, step)
        table.to_csv(folder / f"calibration-{name}.csv", index=False)


def record(store, kind, theta, columns, **how):
    count, number = len(columns["carriage_speed"]), store.next_number
    places = {name: {"radius": radius, "theta": theta} for name, radius in RADII.items()} if kind == "survey" else {}
    order = Order(number, kind, {"theta": theta} if places else {}, places, SPEED * bool(places), SECONDS)
    units = dict.fromkeys(columns, "Pa") | {"carriage_speed": "m/s"}
    recording = Recording(np.arange(count) / RATE, columns, units, simulated=True)
    store.add(order, recording, operator="simulation", started=START + timedelta(minutes=4 * number), **how)


def towed(run, theta):
    tank = VirtualTank(flow, probes(), SPEED * (1.04 if run == FAST_RUN else 1), seed=1)
    columns = {}
    for name, radius in RADII.items():
        y, z = [-radius * np.sin(theta)], [radius * np.cos(theta)]
        read = tank.measure(name, [run], y, z, on_rake=True, samples=round(SECONDS * RATE), rate=RATE)
        columns["carriage_speed"] = read.pop("carriage_speed")[0]
        columns |= {f"{name}/{hole}": samples[0] for hole, samples in read.items()}
    columns |= {name: columns[name] - 25 for name in ("bent/p_top", "bent/p_bottom")}
    if run == BLOCKED_RUN:
        columns["bent/p_top"] = columns["bent/p_top"] - 120
    return columns


def write_runs(path):
    angles = np.radians(np.tile(np.arange(0, 360, 20), 2))
    at_rest = {name: np.zeros(10) for name in towed(0, 0.0)}
    with RunStore.for_writing(path) as store:
        record(store, "zero", 0.0, at_rest)
        record(store, "survey", 0.0, towed(99, 0.0), excluded="The carriage braked early.")
        for run, theta in enumerate(angles):
            columns = towed(run, theta)
            columns["outer/p_port"] = columns["outer/p_port"] + DRIFT * run / len(angles)
            record(store, "survey", theta, columns, findings=["wrong speed: 4 % too fast."] * (run == FAST_RUN))
        record(store, "zero", 0.0, at_rest | {"outer/p_port": np.full(10, DRIFT)})
    alter_samples(path, run=2)


def alter_samples(path, run):
    """What a faulty disk would do; the store's own guards have to go first."""
    with closing(sqlite3.connect(path)) as database, database:
        for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            database.execute(f"DROP TRIGGER {name}")
        database.execute("UPDATE samples SET data = zeroblob(length(data)) WHERE run = ?", (run,))


def audit(folder):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "runs.sqlite").unlink(missing_ok=True)
    for name in ("study.toml", "facility.toml"):
        shutil.copy(HERE / name, folder)
    write_calibrations(folder)
    write_runs(folder / "runs.sqlite")
    return wake_uq.audit_study(folder)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else HERE / "out"
    result = audit(folder / "input")
    wake_uq.write_result(result, folder)
    status = dict(zip(result.findings["rule"], result.findings["status"], strict=True))
    for rule, fault in PLANTED.items():
        print(f"{status[rule]:5} {rule:24} {fault}")
    found = {rule for rule in status if status[rule] in ("fail", "warn")}
    print(f"Found {len(found & PLANTED.keys())} of {len(PLANTED)}; false alarms: {len(found - PLANTED.keys())}.")
