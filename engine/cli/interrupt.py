"""Ctrl-C during work that cannot be unwound."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from .options import INTERRUPTED


@contextmanager
def abrupt_on_interrupt() -> Iterator[None]:
    """Ends the process on Ctrl-C without raising.

    Numba and OR-Tools swallow the exception or crash on it, and freeing a large plan takes over a second.
    Nothing is cleaned up, so no file may be written meanwhile.
    """
    from multiprocessing import active_children

    def leave(*_: object) -> None:
        for child in active_children():
            child.kill()
        os.write(2, b"\nInterrupted.\n")
        os._exit(INTERRUPTED)

    in_main_thread = threading.current_thread() is threading.main_thread()
    ours = in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, leave)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
