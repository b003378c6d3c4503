"""What runs in which pass of the loop. Nothing else knows that time is short.

Every pass reads the fault pins and the polled inputs, steps the light, and scans the ADCs if their
conversions are done. Then the chores, such as the console, take their turns, and the diagnosis
takes a step. If a chore's work runs into the next scan, the pass ends there. So a pass holds one
long piece of work at the most, and the diagnosis is given that place once it has waited.
"""

from backlit.clock import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.ports.interface import Port

    # It is told the milliseconds since its last turn. A chore says whether it had work to do.
    Job = Callable[[int], object]

_SCAN_US = 1800  # a conversion of up to 1.3 ms, and the bus time around it
_MOST_PASSES_UNJUDGED = 3


class _Chore:
    """The chores form a ring."""

    def __init__(self, run: "Job", every_ms: int, now_ms: int) -> None:
        self.run = run
        self.every_ms = every_ms
        self.ran_ms = now_ms
        self.next = self


class Schedule:
    def __init__(
        self, port: "Port", watch: "Job", scan: "Job", light: "Job", judge: "Callable[[], object]"
    ) -> None:
        self._ticks_ms = port.ticks_ms
        self._ticks_us = port.ticks_us
        self._watch = watch
        self._scan = scan
        self._light = light
        self._judge = judge
        self._polls: list[Callable[[], None]] = []
        self._last_chore: _Chore | None = None
        self._passed_ms = self._scanned_ms = port.ticks_ms()
        self._scanned_us = port.ticks_us() - _SCAN_US
        self._passes_unjudged = 0

    def add_poll(self, poll: "Callable[[], None]") -> None:
        """For a pin that cannot wait its turn. It runs in every pass, so it must be very short."""
        self._polls.append(poll)

    def add_chore(self, run: "Job", every_ms: int = 0) -> None:
        """A turn of a chore should take a millisecond at the most."""
        chore = _Chore(run, every_ms, self._ticks_ms())
        last = self._last_chore = self._last_chore or chore
        chore.next = last.next
        last.next = chore

    def run_pass(self) -> None:
        now_ms = self._ticks_ms()
        elapsed_ms = (now_ms - self._passed_ms) & TICKS_MASK
        self._passed_ms = now_ms
        self._watch(elapsed_ms)
        if self._polls:
            self._poll()
        self._light(elapsed_ms)

        now_us = self._ticks_us()
        if (now_us - self._scanned_us) & TICKS_MASK >= _SCAN_US:
            self._scanned_us = now_us
            self._scan((now_ms - self._scanned_ms) & TICKS_MASK)
            self._scanned_ms = now_ms

        if self._passes_unjudged == _MOST_PASSES_UNJUDGED or self._do_chores(now_ms):
            self._passes_unjudged = 0
            self._judge()
        else:
            self._passes_unjudged += 1

    def _poll(self) -> None:
        for poll in self._polls:
            poll()

    def _do_chores(self, now_ms: int) -> bool:
        """Go once round the ring. False if time ran out."""
        chore = last = self._last_chore
        while chore is not None:
            chore = chore.next
            waited_ms = (now_ms - chore.ran_ms) & TICKS_MASK
            if waited_ms >= chore.every_ms:
                chore.ran_ms = now_ms
                if chore.run(waited_ms) and self._is_scan_due():
                    self._last_chore = chore
                    return False
            if chore is last:
                break
        return True

    def _is_scan_due(self) -> bool:
        return (self._ticks_us() - self._scanned_us) & TICKS_MASK >= _SCAN_US
