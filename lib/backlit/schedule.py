"""What runs in which pass of the loop. Nothing else knows that time is short.

Every pass reads the fault pins and the polled inputs, and scans the ADCs if their conversions are
done. The time until the next scan goes to the chores, in turn, and what they leave goes to the
light. Once the light has waited, it is served even with no time left, so a fade is smooth however
busy the chores are.
"""

from backlit.clock import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.ports.interface import Port

    # It is told the milliseconds since its last turn. A chore says whether it had work to do.
    Job = Callable[[int], object]

_SCAN_US = 1800  # a conversion of up to 1.3 ms, and the bus time around it
_LIGHT_PATIENCE_US = 2400


class _Chore:
    """The chores form a ring."""

    def __init__(self, run: "Job", every_ms: int, now_ms: int) -> None:
        self.run = run
        self.every_ms = every_ms
        self.ran_ms = now_ms
        self.next = self


class Schedule:
    def __init__(self, port: "Port", watch: "Job", scan: "Job", light: "Job", judge: "Job") -> None:
        self._ticks_ms = port.ticks_ms
        self._ticks_us = port.ticks_us
        self._watch = watch
        self._scan = scan
        self._light = light
        self._watched_ms = self._scanned_ms = self._lit_ms = port.ticks_ms()
        self._scanned_us = self._lit_us = (port.ticks_us() - _SCAN_US) & TICKS_MASK
        self._last_chore = _Chore(judge, 0, self._watched_ms)
        self._polls: list[Callable[[], None]] = []

    def add_poll(self, poll: "Callable[[], None]") -> None:
        """For a pin that cannot wait its turn. It runs in every pass, so it must be very short."""
        self._polls.append(poll)

    def add_chore(self, run: "Job", every_ms: int = 0) -> None:
        """A turn of a chore should take a millisecond at the most."""
        chore = _Chore(run, every_ms, self._ticks_ms())
        chore.next = self._last_chore.next
        self._last_chore.next = chore

    def run_pass(self) -> None:
        now_ms = self._ticks_ms()
        self._watch((now_ms - self._watched_ms) & TICKS_MASK)
        self._watched_ms = now_ms
        for poll in self._polls:
            poll()

        if self._is_scan_due():
            self._scanned_us = self._ticks_us()
            self._scan((now_ms - self._scanned_ms) & TICKS_MASK)
            self._scanned_ms = now_ms

        has_time = self._do_chores(now_ms)
        now_us = self._ticks_us()
        if has_time or (now_us - self._lit_us) & TICKS_MASK >= _LIGHT_PATIENCE_US:
            self._light((now_ms - self._lit_ms) & TICKS_MASK)
            self._lit_ms = now_ms
            self._lit_us = now_us

    def _do_chores(self, now_ms: int) -> bool:
        """Go on round the ring, for at least one piece of work. False if time ran out."""
        last = self._last_chore
        while True:
            chore = self._last_chore = self._last_chore.next
            waited_ms = (now_ms - chore.ran_ms) & TICKS_MASK
            if waited_ms >= chore.every_ms:
                chore.ran_ms = now_ms
                if chore.run(waited_ms) and self._is_scan_due():
                    return False
            if chore is last:
                return True

    def _is_scan_due(self) -> bool:
        return (self._ticks_us() - self._scanned_us) & TICKS_MASK >= _SCAN_US
