import math

import pytest

from wake_uq.acquisition.drivers import folder, positioning, stream, visa, visa_link, watch
from wake_uq.acquisition.drivers.base import Surroundings
from wake_uq.acquisition.drivers.registry import make_driver
from wake_uq.acquisition.recording import Order


class ScriptedOperator:
    def __init__(self):
        self.answers, self.told, self.asked, self.confirmed = [], [], [], []
        self.when_told = lambda text: None

    def tell(self, text):
        self.told.append(text)
        self.when_told(text)

    def ask(self, question):
        self.asked.append(question)
        return self.answers.pop(0)

    def confirm(self, text):
        self.confirmed.append(text)


class Clock:
    """Moves only while someone sleeps, so that a busy machine cannot cause a time-out."""

    def __init__(self):
        self.now, self.meanwhile = 0.0, lambda: None

    def monotonic(self):
        return self.now

    perf_counter = time = monotonic

    def sleep(self, seconds):
        self.now += seconds
        self.meanwhile()


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    clock = Clock()
    for module in (folder, positioning, stream, visa, visa_link, watch):
        monkeypatch.setattr(module, "time", clock)
    return clock


@pytest.fixture
def operator():
    return ScriptedOperator()


@pytest.fixture
def stored():
    return set()


@pytest.fixture
def driver(tmp_path, operator, stored):
    return lambda **keys: make_driver(keys, Surroundings(tmp_path, "study.toml", operator, lambda: stored))


@pytest.fixture
def order():
    return Order(1, "survey", {"theta": math.radians(30)}, {}, speed=1.5, seconds=0.05)
