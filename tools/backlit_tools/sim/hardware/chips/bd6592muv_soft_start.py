"""The BD6592MUV's soft start: section "Soft start" of its datasheet."""

from ..timing import MS
from ..waveform import Waveform

LENGTH_NS = 1 * MS
MOST_SHORT_PULSES = 3
ROUNDING = 1e-6


class SoftStart:
    """Needs PWMPOW high for 1 ms on end. A fourth shorter pulse cancels it."""

    def __init__(self, pwmpow: Waveform, started_ns: int) -> None:
        self.progress = 0.0  # from 0 to 1
        self.is_running = True
        self.was_cancelled = False
        self._pwmpow = pwmpow
        self._started_ns = started_ns
        self._pulses = 0.0  # the part of one that is under way included

    def pulse_ended(self) -> None:
        """For a pulse that no timer made."""
        self._pulses += 1

    def run(self, start_ns: int, end_ns: int) -> float:
        """Returns the share of that time for which PWMPOW was high."""
        pin = self._pwmpow
        high_ns = pin.high_time_ns(start_ns, end_ns)
        if not high_ns:
            return 0.0
        if pin.pulsing:
            self._pulses += high_ns / pin.high_ns
            pulses, on_end_ns = self._pulses, min(self._pulses, 1.0) * pin.high_ns
        else:
            pulses = self._pulses + 1
            on_end_ns = end_ns - max(pin.steady_since_ns, self._started_ns)
        self.was_cancelled = pulses > MOST_SHORT_PULSES + ROUNDING
        self.progress = max(self.progress, on_end_ns / LENGTH_NS)
        self.is_running = self.progress < 1 - ROUNDING and not self.was_cancelled
        return high_ns / (end_ns - start_ns)
