"""A function that can be paused in the middle, however deep its calls are."""

import threading
from collections.abc import Callable


class Coroutine:
    """It has a thread of its own, but that and the caller's never run at the same time.

    One that is never resumed just stays paused, as a program does that loses its power: no
    exception reaches it, so it can neither catch one nor tidy up.
    """

    def __init__(self, function: Callable[[], None]) -> None:
        self._may_run = threading.Semaphore(0)
        self._has_paused = threading.Semaphore(0)
        threading.Thread(target=self._run, args=(function,), daemon=True).start()

    def resume(self) -> None:
        self._may_run.release()

    def has_paused(self, patience_s: float) -> bool:
        """Wait until it pauses or returns."""
        return self._has_paused.acquire(timeout=patience_s)

    def pause(self) -> None:
        """For the function itself to call."""
        self._has_paused.release()
        self._may_run.acquire()

    def _run(self, function: Callable[[], None]) -> None:
        self._may_run.acquire()
        try:
            function()
        finally:
            self._has_paused.release()
