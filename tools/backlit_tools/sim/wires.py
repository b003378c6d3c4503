"""What a host or a person does to the MCU's own pins. It lasts through the MCU's resets."""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from backlit_tools.schema.model import Pin

_BITS_PER_BYTE = 10


class _Span(NamedTuple):
    """What is on a wire from `start_ns` on. A steady level has a duty of 0 or 1."""

    start_ns: int
    duty: float | None  # None while nothing drives it
    period_ns: float = 1
    earlier_high_ns: float = 0

    def level_at(self, time_ns: int) -> bool | None:
        if self.duty is None:
            return None
        return (time_ns - self.start_ns) % self.period_ns < self.duty * self.period_ns

    def high_ns_by(self, time_ns: int) -> float:
        periods, rest_ns = divmod(time_ns - self.start_ns, self.period_ns)
        pulse_ns = (self.duty or 0) * self.period_ns
        return self.earlier_high_ns + periods * pulse_ns + min(rest_ns, pulse_ns)


class Line:
    """One direction of a UART: each byte arrives when its last bit has been sent."""

    def __init__(self, now_us: Callable[[], int]) -> None:
        self._now_us = now_us
        self._bytes: deque[tuple[float, int]] = deque()

    @property
    def idle_at_us(self) -> float:
        return max(self._now_us(), self._bytes[-1][0] if self._bytes else 0)

    def send(self, data: bytes, baud: int) -> None:
        for byte in data:
            self._bytes.append((self.idle_at_us + _BITS_PER_BYTE * 1e6 / baud, byte))

    def take_arrived(self) -> bytes:
        arrived = bytearray()
        while self._bytes and self._bytes[0][0] <= self._now_us():
            arrived.append(self._bytes.popleft()[1])
        return bytes(arrived)


class HostUart:
    """The host's end of the UART. It uses whatever rate the MCU last opened."""

    def __init__(self, now_us: Callable[[], int]) -> None:
        self.baud = 115_200
        self.to_mcu, self.from_mcu = Line(now_us), Line(now_us)

    def send(self, data: bytes) -> None:
        self.to_mcu.send(data, self.baud)

    def take_output(self) -> bytes:
        return self.from_mcu.take_arrived()


class Wires:
    def __init__(self, now_us: Callable[[], int]) -> None:
        self._now_us = now_us
        self._spans: dict[Pin, list[_Span]] = {}
        self.uart = HostUart(now_us)
        self.pulled_low: set[Pin] = set()  # by the MCU
        self.ctrl_c_interrupts = True  # on the USB console; otherwise it is a byte like any other

    def drive(self, pin: Pin, level: bool | None, after_us: int = 0) -> None:
        """None lets go, and the MCU's pull decides. It replaces all that was queued for later."""
        self._begin(pin, (self._now_us() + after_us) * 1000, None if level is None else bool(level))

    def pulse(self, pin: Pin, duty: float, frequency_hz: float) -> None:
        """PWM with a duty from 0 to 1, whose first pulse starts now."""
        self._begin(pin, self._now_us() * 1000, duty, 1e9 / frequency_hz)

    def is_pulled_low(self, pin: Pin) -> bool:
        return pin in self.pulled_low

    def level(self, pin: Pin) -> bool | None:
        now_ns = self._now_us() * 1000
        return self._span_at(pin, now_ns).level_at(now_ns)

    def duty(self, pin: Pin) -> float | None:
        return self._span_at(pin, self._now_us() * 1000).duty

    def high_ns(self, pin: Pin) -> float:
        """How long the pin has been driven high in all."""
        now_ns = self._now_us() * 1000
        return self._span_at(pin, now_ns).high_ns_by(now_ns)

    def _span_at(self, pin: Pin, time_ns: int) -> _Span:
        spans = self._spans.setdefault(pin, [_Span(0, None)])
        return spans[bisect_right(spans, time_ns, key=lambda span: span.start_ns) - 1]

    def _begin(self, pin: Pin, start_ns: int, duty: float | None, period_ns: float = 1) -> None:
        new = _Span(start_ns, duty, period_ns, self._span_at(pin, start_ns).high_ns_by(start_ns))
        since_ns = self._span_at(pin, self._now_us() * 1000).start_ns
        kept = [span for span in self._spans[pin] if since_ns <= span.start_ns < start_ns]
        self._spans[pin] = [*kept, new]
