"""Work spread over the cores, with its outcomes in a fixed order."""

from __future__ import annotations

import os
import pickle
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeAlias, TypeVar

from wake_uq import limits
from wake_uq.errors import InputError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
# Called with what is being done, how much of it is done, and how much there is.
Progress: TypeAlias = Callable[[str, int, int], None]

# Processes take a second or two to start, but unlike threads they never wait for each other.
_SECONDS_WORTH_PROCESSES = 6.0
_SECONDS_TO_CONNECT = 10
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_work_of_this_process: list[Callable[[Any], Any]] = []


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _count_of(workers: int | None) -> int:
    if workers is not None and not 1 <= workers <= limits.WORKERS:
        raise InputError(f"The number of workers is {workers}. Give 1 to {limits.WORKERS}, or leave it out.")
    return workers or cores()


def spread(work: Callable[[Task], Outcome], tasks: Sequence[Task], workers: int | None) -> Iterator[Outcome]:
    """The outcomes in the order of the tasks, so that sums of them do not depend on the number of workers."""
    workers = min(_count_of(workers), len(tasks) - 1)
    if workers <= 1:
        yield from map(work, tasks)
        return
    start = time.perf_counter()
    first = work(tasks[0])
    is_long = (time.perf_counter() - start) * len(tasks) > _SECONDS_WORTH_PROCESSES
    yield first
    if not is_long:
        with ThreadPoolExecutor(workers) as pool:
            yield from in_order(pool, work, tasks[1:], 2 * workers)
        return
    import cloudpickle
    from loky import ProcessPoolExecutor

    packed = (cloudpickle.dumps(work),)
    with ProcessPoolExecutor(workers, initializer=_receive, initargs=packed, env=_ONE_THREAD) as processes:
        yield from in_order(processes, _perform, tasks[1:], 2 * workers)


@contextmanager
def mapper(workers: int | None, scheduler: str | None = None) -> Iterator[Callable[..., Iterator[Any]]]:
    """A lazy, ordered `map` for long jobs of several stages: in processes, or on the Dask cluster at `scheduler`."""
    if scheduler is not None:
        with _connect(scheduler) as client:
            threads = sum(client.nthreads().values())
            if not threads:
                raise InputError(f"the Dask scheduler at {scheduler} has no workers. Start some, then try again.")
            yield partial(in_order, client.get_executor(pure=False), ahead=2 * threads)
    elif (workers := _count_of(workers)) > 1:
        from loky import ProcessPoolExecutor

        with ProcessPoolExecutor(workers, env=_ONE_THREAD) as processes:
            yield partial(in_order, processes, ahead=2 * workers)
    else:
        yield map


def _connect(scheduler: str) -> Any:
    if not scheduler.strip():
        raise InputError("the Dask scheduler's address is empty. Give it as tcp://HOST:PORT.")
    try:
        from dask.distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask, which is not installed. Run: pip install "wake-uq[dask]"') from None
    try:
        return Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {scheduler} ({error}). "
            "Check that it is running, and give its address as tcp://HOST:PORT."
        ) from None


def in_order(pool: Any, work: Callable[[Task], Outcome], tasks: Iterable[Task], ahead: int) -> Iterator[Outcome]:
    """As an executor's `map`, but with at most `ahead` outcomes waiting, which bounds the memory."""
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


def _receive(packed: bytes) -> None:
    """Unpickles only what `spread` has just pickled."""
    _work_of_this_process.append(pickle.loads(packed))


def _perform(task: Any) -> Any:
    return _work_of_this_process[0](task)
