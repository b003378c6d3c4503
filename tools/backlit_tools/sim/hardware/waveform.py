"""What one control pin is doing: a steady level or a pulse train."""

from collections.abc import Sequence
from math import exp, expm1

from .timing import LONG_AGO


class Waveform:
    """A floating pin counts as low: every control pin has a pull-down in the chip."""

    def __init__(self, name: str, strap: bool | None = None) -> None:
        self.label = name.upper()
        self.strapped = strap is not None
        self.floating = strap is None
        self.duty = 1.0 if strap else 0.0
        self.pulsing = False
        self.period_ns = self.high_ns = self.rise_ns = 0  # these mean something while pulsing
        self.steady_since_ns = LONG_AGO  # and this while not

    def hold(self, level: bool | None, now_ns: int) -> None:
        if self.pulsing:
            # The last stretch of the pulse train may already have been at this level.
            phase_ns = (now_ns - 1 - self.rise_ns) % self.period_ns + 1
            if level:
                lasted_ns = phase_ns if phase_ns <= self.high_ns else 0
            else:
                lasted_ns = max(phase_ns - self.high_ns, 0)
            self.steady_since_ns = now_ns - lasted_ns
        elif bool(level) != bool(self.duty):
            self.steady_since_ns = now_ns
        self.floating = level is None
        self.pulsing = False
        self.duty = 1.0 if level else 0.0

    def pulse(self, period_ns: int, high_ns: int, rise_ns: int) -> None:
        self.floating = False
        self.pulsing = True
        self.period_ns, self.high_ns, self.rise_ns = period_ns, high_ns, rise_ns
        self.duty = high_ns / period_ns

    def high_time_ns(self, start_ns: int, end_ns: int, skip_ns: int = 0) -> int:
        """Time spent high between two instants, without the first skip_ns of each pulse."""
        if not self.pulsing:
            start_ns = max(start_ns, self.steady_since_ns + skip_ns)
            return max(end_ns - start_ns, 0) if self.duty else 0
        counted_ns = max(self.high_ns - skip_ns, 0)
        first, start_phase_ns = divmod(start_ns - self.rise_ns - skip_ns, self.period_ns)
        last, end_phase_ns = divmod(end_ns - self.rise_ns - skip_ns, self.period_ns)
        whole_ns = (last - first) * counted_ns
        return whole_ns + min(end_phase_ns, counted_ns) - min(start_phase_ns, counted_ns)

    def filtered_mean(self, start_ns: int, end_ns: int, tau_ns: float) -> float:
        """The mean, from 0 to 1, of the pulse train after an RC filter that has settled on it."""
        area_ns: float = self.high_time_ns(start_ns, end_ns)
        if tau_ns:
            # From tau * dy/dt = x - y.
            peak = expm1(-self.high_ns / tau_ns) / expm1(-self.period_ns / tau_ns)
            rise = self._filtered(end_ns, tau_ns, peak) - self._filtered(start_ns, tau_ns, peak)
            area_ns -= tau_ns * rise
        return area_ns / (end_ns - start_ns)

    def _filtered(self, time_ns: int, tau_ns: float, peak: float) -> float:
        phase_ns = (time_ns - self.rise_ns) % self.period_ns
        if phase_ns >= self.high_ns:
            return peak * exp((self.high_ns - phase_ns) / tau_ns)
        trough = peak * exp((self.high_ns - self.period_ns) / tau_ns)
        return 1 - (1 - trough) * exp(-phase_ns / tau_ns)


def any_high_fraction(pins: Sequence[Waveform]) -> float:
    """The fraction of the time in which at least one of the pins is high."""
    pulsing = [pin for pin in pins if pin.pulsing]
    longest = max(pin.duty for pin in pins)
    if longest == 1 or len(pulsing) < 2:
        return longest
    period_ns, origin_ns = pulsing[0].period_ns, pulsing[0].rise_ns
    spans = []
    all_low = 1.0
    for pin in pulsing:
        all_low *= 1 - pin.duty
        start_ns = (pin.rise_ns - origin_ns) % period_ns
        spans.append((start_ns, min(start_ns + pin.high_ns, period_ns)))
        spans.append((0, start_ns + pin.high_ns - period_ns))  # what wraps into the next period
    if any(pin.period_ns != period_ns for pin in pulsing):
        return 1 - all_low  # they drift through every phase
    covered_ns = reached_ns = 0
    for start_ns, end_ns in sorted(spans):
        if end_ns > reached_ns:
            covered_ns += end_ns - max(start_ns, reached_ns)
            reached_ns = end_ns
    return covered_ns / period_ns
