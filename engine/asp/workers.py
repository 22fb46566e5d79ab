"""Runs jobs in forked processes.

That uses all cores, lets Ctrl-C through while clingo grounds, and gives back the memory of clingo's symbols, which a
process never frees. A fork inherits the jobs, so only their results are copied.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from ..model import progress
from ..model.errors import LimitError

_Result = TypeVar("_Result")

_KILOBYTES_PER_WORKER = 200_000  # one that has grown by so much is replaced


def run(stage: str, jobs: Sequence[Callable[[], _Result]], *, forked: bool) -> list[_Result]:
    """The results in the order of their jobs. Forks are used only where they are safe."""
    safe = sys.platform == "linux" and threading.active_count() == 1 and not multiprocessing.current_process().daemon
    finished = _in_forks(jobs) if forked and safe else enumerate(map(_as_a_step, jobs))
    results: dict[int, _Result] = {}
    progress.advance(stage, 0, len(jobs))
    for index, result in finished:
        results[index] = result
        progress.advance(stage, len(results), len(jobs))
    return [results[index] for index in range(len(jobs))]


def _as_a_step(job: Callable[[], _Result]) -> _Result:
    with progress.one_step():
        return job()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def uncollected() -> Iterator[None]:
    """Pauses the search for reference cycles, which would walk millions of small results again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class _Worker:
    def __init__(self, jobs: Sequence[Callable[[], Any]]) -> None:
        self.pipe, far_end = multiprocessing.Pipe()
        self.spent, self._index = False, 0
        context = multiprocessing.get_context("fork")
        self._process = context.Process(target=_serve, args=(jobs, far_end, self.pipe), daemon=True)
        self._process.start()
        far_end.close()

    def take(self, index: int) -> None:
        self._index = index
        self.pipe.send(index)

    def result(self) -> tuple[int, Any]:
        try:
            result, error, self.spent = self.pipe.recv()
        except (EOFError, ConnectionError):
            raise LimitError("a solver process was ended, most likely for want of memory") from None
        if error:
            raise error
        return self._index, result

    def stop(self) -> None:
        self._process.kill()  # multiprocessing reaps it later; waiting here would cost as much as a small job
        self.pipe.close()


def _in_forks(jobs: Sequence[Callable[[], _Result]]) -> Iterator[tuple[int, _Result]]:
    waiting = list(reversed(range(len(jobs))))
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < cores():
                workers.append(_Worker(jobs))
                workers[-1].take(waiting.pop())
            ready = wait([worker.pipe for worker in workers])
            for worker in [worker for worker in workers if worker.pipe in ready]:
                finished = worker.result()
                if waiting and not worker.spent:
                    worker.take(waiting.pop())
                else:
                    workers.remove(worker)
                    worker.stop()
                yield finished
    finally:
        for worker in workers:
            worker.stop()


def _serve(jobs: Sequence[Callable[[], Any]], pipe: Connection, parents_end: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    parents_end.close()  # so that the pipe ends if the parent does
    gc.freeze()
    limit = _peak_kilobytes() + _KILOBYTES_PER_WORKER
    with suppress(EOFError, ConnectionError):
        while True:
            job = jobs[pipe.recv()]
            outcome: tuple[Any, Exception | None]
            try:
                outcome = _as_a_step(job), None
            except Exception as error:
                outcome = None, error
            pipe.send((*outcome, _peak_kilobytes() > limit))


def _peak_kilobytes() -> int:
    import resource  # absent on Windows

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
