"""Times taken side by side, and memory taken in a process of its own."""

import math
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple


class Ratio(NamedTuple):
    what: str
    measured: float
    lowest: float = 0.0
    highest: float = math.inf
    detail: str = ""

    @property
    def holds(self):
        return self.lowest <= self.measured <= self.highest


def fastest(*jobs, rounds=5):
    """The least seconds that each job takes. They take turns, so that a busy moment slows them alike."""
    seconds = [math.inf] * len(jobs)
    for _ in range(rounds):
        for number, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            seconds[number] = min(seconds[number], time.perf_counter() - start)
    return seconds


def both(ours, theirs):
    return f"{ours:.3g} s against {theirs:.3g} s"


def peak_megabytes(job, *arguments):
    """The peak resident memory of a fresh process that does the job, imports included."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as fresh:
        return fresh.submit(_peak_after, job, *arguments).result()


def _peak_after(job, *arguments):
    job(*arguments)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
