"""Spreads compiled work over all cores, in threads, and tells how far it has got."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ...asp.workers import cores
from ...model import progress

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def in_parallel(work: Callable[[_Task], _Result], tasks: Sequence[_Task], stage: str) -> Iterator[_Result]:
    """The results in the order of their tasks, so that sums over them do not depend on the number of cores."""
    progress.advance(stage, 0, len(tasks))
    pool = ThreadPoolExecutor(cores())
    try:
        for done, result in enumerate(pool.map(work, tasks), 1):
            progress.advance(stage, done, len(tasks))
            yield result
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
