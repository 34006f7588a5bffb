"""Chunks of NumPy work spread over the cores."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import TypeAlias, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
# Called with what is being done, how much of it is done, and how much there is.
Progress: TypeAlias = Callable[[str, int, int], None]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[Task], Outcome], tasks: Iterable[Task], workers: int | None) -> Iterator[Outcome]:
    """The outcomes in the order of the tasks, so that sums of them do not depend on the number of workers."""
    workers = workers or cores()
    with ThreadPoolExecutor(workers) as pool:
        yield from in_order(pool, work, tasks, 2 * workers)


def in_order(pool: Executor, work: Callable[[Task], Outcome], tasks: Iterable[Task], ahead: int) -> Iterator[Outcome]:
    """As `pool.map`, but with at most `ahead` outcomes waiting, which bounds the memory."""
    waiting: deque[Future[Outcome]] = deque()
    try:
        for task in tasks:
            waiting.append(pool.submit(work, task))
            if len(waiting) >= ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()
