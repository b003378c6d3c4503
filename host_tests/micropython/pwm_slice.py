"""One RP2 PWM slice, after the RP2040 datasheet's section 4.5, at 125 MHz."""

from typing import NamedTuple

CLOCK_HZ = 125_000_000
CLOCK_NS = 8
CSR, DIV, CTR, CC, TOP = 0x00, 0x04, 0x08, 0x0C, 0x10


class Wave(NamedTuple):
    period_ns: float
    high_ns: float
    rise_ns: float


class Slice:
    """A new duty waits for the wrap unless the slice is halted, which freezes its outputs."""

    def __init__(self):
        self.running = False
        self.is_gated = False
        self.divider_16ths = 16
        self.top = 0xFFFF
        self.written = [0, 0]
        self._latched = [0, 0]
        self._frozen = [False, False]
        self._halted_counter = 0
        self._rise_ns = 0.0
        self._has_wrapped = False

    @property
    def count_ns(self):
        return self.divider_16ths * CLOCK_NS / 16

    @property
    def period_ns(self):
        return (self.top + 1) * self.count_ns

    def counter(self, now_ns):
        if not self.running:
            return self._halted_counter
        return int((now_ns - self._rise_ns) % self.period_ns / self.count_ns)

    def next_change_ns(self, now_ns):
        """The next wrap, if anything waits for it."""
        if not self.running or (self._has_wrapped and self._latched == self.written):
            return None
        return self._rise_ns + ((now_ns - self._rise_ns) // self.period_ns + 1) * self.period_ns

    def wrap(self, now_ns):
        self._latched, self._rise_ns, self._has_wrapped = list(self.written), now_ns, True

    def output(self, channel, now_ns):
        """A steady level, or a Wave."""
        counts = self._latched[channel]
        if not self.running:
            return self._frozen[channel]
        if not 0 < counts <= self.top:
            return counts > 0
        if not self._has_wrapped and self.counter(now_ns) >= counts:
            return False
        # The fractional divider makes some pulses this short.
        return Wave(self.period_ns, counts * self.divider_16ths // 16 * CLOCK_NS, self._rise_ns)

    def set_running(self, running, now_ns):
        if running == self.running:
            return
        counter = self.counter(now_ns)
        self._frozen = [counter < counts for counts in self._latched]
        self._latched = list(self.written)
        self.running = running
        self._set_counter(counter, now_ns)

    def _set_counter(self, counter, now_ns):
        self._halted_counter = counter
        self._rise_ns = now_ns - counter * self.count_ns
        self._has_wrapped = False

    def read(self, offset, now_ns):
        return {
            CSR: int(self.running),
            DIV: self.divider_16ths,
            CTR: self.counter(now_ns),
            CC: self.written[1] << 16 | self.written[0],
            TOP: self.top,
        }[offset]

    def write(self, offset, value, now_ns):
        if offset == CSR:
            self.is_gated = value >> 4 == 1
            self.set_running(bool(value & 1), now_ns)
        elif offset in (DIV, TOP):
            assert not self.running, "the period in progress would be bent"
            setattr(self, "divider_16ths" if offset == DIV else "top", value)
        elif offset == CTR:
            self._set_counter(value, now_ns)
        else:
            assert offset == CC
            self.written = [value & 0xFFFF, value >> 16]

    # What MicroPython's machine_pwm.c makes of a frequency and a duty.

    def set_frequency(self, frequency_hz):
        self.divider_16ths = max(16, -(-16 * CLOCK_HZ // (65534 * frequency_hz)))
        self.top = round(16 * CLOCK_HZ / (self.divider_16ths * frequency_hz)) - 1

    def set_duty(self, channel, duty, now_ns):
        duty = duty if 0 <= duty <= 65535 else 65535
        self.written[channel] = (duty * (self.top + 1) + 32767) // 65535
        self.set_running(True, now_ns)


def pulses(changes, end_ns):
    """(rise, length) of each pulse, from one pin's (time, level or Wave) changes."""
    spans = []
    for (start, state), (stop, _) in zip(changes, [*changes[1:], (end_ns, None)], strict=True):
        if state is True:
            spans.append((start, stop))
        elif isinstance(state, Wave):
            rise = start - (start - state.rise_ns) % state.period_ns
            while rise < stop:
                if rise + state.high_ns > start:
                    spans.append((max(rise, start), min(rise + state.high_ns, stop)))
                rise += state.period_ns
    merged = []
    for start, stop in spans:
        if merged and start <= merged[-1][1]:
            start = merged.pop()[0]
        merged.append((start, stop))
    return [(start, stop - start) for start, stop in merged if stop > start]
