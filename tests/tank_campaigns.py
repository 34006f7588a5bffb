"""A small study for the virtual tank, and ways to record it."""

from collections import Counter
from dataclasses import dataclass, field
from math import degrees

from wake_uq.acquisition.store import RunStore
from wake_uq.study.acquire.recorder import Shift
from wake_uq.study.acquire.session import acquire

ANGLES = 'angles = { from = "0 deg", to = "330 deg", step = "30 deg" }'


def write_campaign(folder, keys="", *, places=ANGLES, radii=(70,), target="", driver="", sweep="", method="kh-kv"):
    """A rake with a probe at each of `radii`, to be calibrated by 14 runs. Each text is added to its section."""
    probes = "".join(
        f'[acquisition.mounts.{n}]\nradius = "{radius} mm"\n'
        f'[[probe]]\nname = "{n}"\ncalibration = "probe-{n}.csv"\nmethod = "{method}"\n'
        for n, radius in enumerate(radii, 1)
    )
    folder.mkdir(parents=True, exist_ok=True)
    text = f"""simulated = true
[model]
propeller_radius = "100 mm"
hub_radius = "20 mm"
[fluid]
kind = "fresh water"
[survey]
runs = "runs.sqlite"
traverse = "rake"
[uncertainty]
{target}
[acquisition]
speed = "2 m/s"
{places}
{keys}
[acquisition.calibration]
{sweep or 'pattern = "cross"'}
step = "10 deg"
{probes}
[driver]
{driver if "kind" in driver else 'kind = "virtual"' + chr(10) + driver}
[[bias]]
name = "carriage speed"
on = "carriage_speed"
limit = "0.2 %"
"""
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


@dataclass
class Scripted:
    """An operator who gives `answers` in turn, and keeps all that was said."""

    answers: list = field(default_factory=list)
    heard: list = field(default_factory=list)

    def tell(self, text):
        self.heard.append(text)

    def ask(self, question):
        self.heard.append(question)
        return self.answers.pop(0)

    def confirm(self, text):
        self.heard.append(text)


def record(path, answers=None, max_runs=None):
    """All that the operator is told. Without `answers`, nothing is asked."""
    operator = Scripted(list(answers or []))
    acquire(path, Shift(operator, "tester", answers is None, max_runs))
    assert not operator.answers
    return "\n".join(operator.heard)


def stored(path, kind=None):
    with RunStore.for_reading(path.with_name("runs.sqlite")) as store:
        return store.runs(kind)


def repeats_by_angle(path):
    return Counter(round(degrees(run.order.setting["theta"])) for run in stored(path, "survey") if not run.excluded)
