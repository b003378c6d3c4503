"""An RP2040-like PWM block, after section 4.5 of its datasheet: slices and their registers."""

import math

from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.pins import Pad, Waveform

_SLICE_STRIDE = 0x14
_CSR, _DIV, _CTR, _CC, _TOP = 0x00, 0x04, 0x08, 0x0C, 0x10
_FREE_RUNNING, _GATED, _RISING_EDGES = 0, 1, 2  # CSR.DIVMODE


class Slice:
    """One counter and its two outputs. While it runs, a new compare value waits for the wrap."""

    def __init__(self, clock_hz: int, hardware: Hardware) -> None:
        self._clock_hz = clock_hz
        self._hardware = hardware
        self.divider_16ths = 16
        self.top = 0xFFFF
        self.is_running = False
        self.compare = [0, 0]  # as last written
        self.latch_ns: int | None = None  # when that takes effect, if it has not yet
        self._latched = [0, 0]
        self._halted_count = 0
        self._halted_levels = [False, False]
        self._origin_ns = 0  # a time at which the count was 0
        self._pads: dict[Pad, int] = {}
        self._forced_low: set[Pad] = set()
        self.mode = _FREE_RUNNING
        self.input_pad: Pad | None = None
        self._has_input = False  # the pad has the PWM function

    @property
    def is_in_use(self) -> bool:
        return bool(self._pads or self.input_pad)

    def count_input(self, pad: Pad) -> None:
        self.input_pad, self._has_input, self.mode = pad, True, _RISING_EDGES
        self.set_running(True)

    def detach_input(self) -> None:
        self._has_input = False

    def counted(self, input_high_ns: float) -> int:
        """Counts since any origin, with no wrap, for an input that has been high for so long."""
        if self.mode == _GATED and self._has_input and self.is_running:
            time_ns = input_high_ns
        elif self.mode == _FREE_RUNNING and not self._has_input and self.is_running:
            time_ns = self._hardware.now_us * 1000
        else:
            raise NotImplementedError("the simulated slice counts only time, on a pin it leaves be")
        return int(time_ns * self._clock_hz // (self.divider_16ths * 62_500_000))

    def _duration_ns(self, counts: int) -> int:
        return round(counts * self.divider_16ths * 62_500_000 / self._clock_hz)

    def _phase_ns(self) -> int:
        return (self._hardware.now_us * 1000 - self._origin_ns) % self._duration_ns(self.top + 1)

    def count(self) -> int:
        if not self.is_running:
            return self._halted_count
        return self._phase_ns() * (self.top + 1) // self._duration_ns(self.top + 1)

    def load_count(self, count: int) -> None:
        self._halted_count = count
        wrap_in_ns = self._duration_ns(self.top + 1 - count)
        self._origin_ns = self._hardware.now_us * 1000 + (wrap_in_ns if count else 0)
        self._update_pads()

    def set_running(self, running: bool) -> None:
        if running == self.is_running:
            return
        count = self.count()
        self.is_running = running
        if not running:
            self._halted_levels = [count < compare for compare in self._latched]
            self._latched, self.latch_ns = list(self.compare), None
        self.load_count(count)

    def set_compare(self, channel: int, counts: int) -> None:
        self.compare[channel] = counts
        if not self.is_running:
            self._latched[channel] = counts
        elif self.latch_ns is None and self.compare != self._latched:
            rest_ns = self._duration_ns(self.top + 1) - self._phase_ns()
            self.latch_ns = self._hardware.now_us * 1000 + rest_ns

    def latch(self) -> None:
        """The period has ended."""
        time_ns, self.latch_ns = self.latch_ns, None
        assert time_ns is not None
        self._origin_ns = time_ns
        self._latched = list(self.compare)
        self._update_pads(time_ns)

    def connect(self, pad: Pad, channel: int) -> None:
        self._pads[pad] = channel
        self._update_pads()

    def disconnect(self, pad: Pad) -> None:
        del self._pads[pad]
        self._forced_low.discard(pad)
        if not self._pads:
            self.set_running(False)

    def force_low(self, pad: Pad, forced: bool) -> None:
        (self._forced_low.add if forced else self._forced_low.discard)(pad)
        self._update_pads()

    def _update_pads(self, time_ns: int | None = None) -> None:
        for pad, channel in self._pads.items():
            if pad in self._forced_low:
                pad.drive(False)
            elif not self.is_running:
                pad.drive(self._halted_levels[channel])
            else:
                period_ns = self._duration_ns(self.top + 1)
                high_ns = min(period_ns, self._duration_ns(self._latched[channel]))
                pad.drive(Waveform(period_ns, high_ns, self._origin_ns), time_ns)


class Timer:
    """The slices, and the registers that `memorymap` reaches, by offset from the block's base."""

    def __init__(self, slice_count: int, clock_hz: int, hardware: Hardware) -> None:
        self.clock_hz = clock_hz
        self.slices = [Slice(clock_hz, hardware) for _ in range(slice_count)]
        self.register_bytes = slice_count * _SLICE_STRIDE + 4
        self._waiting: list[Slice] = []
        self.next_latch_us = math.inf

    def set_compare(self, owner: Slice, channel: int, counts: int) -> None:
        owner.set_compare(channel, counts)
        if owner.latch_ns is not None and owner not in self._waiting:
            self._waiting.append(owner)
        self._schedule()

    def latch_due(self, now_us: int) -> None:
        due = [(s.latch_ns, n) for n, s in enumerate(self._waiting) if s.latch_ns is not None]
        for latch_ns, index in sorted(due):
            if latch_ns // 1000 <= now_us:
                self._waiting[index].latch()
        self._waiting = [each for each in self._waiting if each.latch_ns is not None]
        self._schedule()

    def _schedule(self) -> None:
        times_us = [each.latch_ns // 1000 for each in self._waiting if each.latch_ns is not None]
        self.next_latch_us = min(times_us, default=math.inf)

    def read(self, offset: int) -> int:
        number, register = divmod(offset, _SLICE_STRIDE)
        if number == len(self.slices):
            return sum(each.is_running << bit for bit, each in enumerate(self.slices))
        owner = self.slices[number]
        return {
            _CSR: owner.mode << 4 | owner.is_running,
            _DIV: owner.divider_16ths,
            _CTR: owner.count(),
            _CC: owner.compare[1] << 16 | owner.compare[0],
            _TOP: owner.top,
        }[register]

    def write(self, offset: int, value: int) -> None:
        number, register = divmod(offset, _SLICE_STRIDE)
        if number == len(self.slices):
            for bit, each in enumerate(self.slices):
                each.set_running(bool(value >> bit & 1))
            return
        owner = self.slices[number]
        if register == _CSR:
            owner.mode = value >> 4 & 3
            owner.set_running(bool(value & 1))
        elif register == _CTR:
            owner.load_count(value & 0xFFFF)
        elif register == _CC:
            self.set_compare(owner, 0, value & 0xFFFF)
            self.set_compare(owner, 1, value >> 16)
        elif owner.is_running and not owner.input_pad:
            raise NotImplementedError("a simulated output takes a DIV or TOP only while halted")
        elif register == _DIV:
            owner.divider_16ths = value & 0xFFF
        else:
            owner.top = value & 0xFFFF
