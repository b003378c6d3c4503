"""What a waveform viewer shows: pins with their real edges, volts, and a wire for each state."""

import heapq
from collections.abc import Iterator

from backlit_tools.boardfile import Board
from backlit_tools.sim.host_signals import host_signals
from backlit_tools.sim.pins import FAULT_PINS, Signal, Waveform, can_pulse, control_pins, duty_of
from backlit_tools.sim.signals import UNDEFINED, Recorder

_SHORTEST_DRAWN_PERIOD_NS = 20_000  # a SYNC clock would be nearly all of the file
_STATES = ("off", "waiting", "starting", "on", "stopping", "locked")


def _edges(
    name: str, wave: Waveform, after_ns: int, until_ns: int
) -> Iterator[tuple[int, str, int]]:
    first_rise_ns = after_ns - (after_ns - wave.rise_ns) % wave.period_ns
    for rise_ns in range(first_rise_ns, until_ns, wave.period_ns):
        for time_ns, level in ((rise_ns, 1), (rise_ns + wave.high_ns, 0)):
            if after_ns <= time_ns < until_ns:
                yield time_ns, name, level


class Waves(Recorder):
    """States are a wire each, as not every viewer reads strings. A subclass writes one format."""

    def __init__(self, board: Board) -> None:
        self._pulsing: dict[str, Waveform] = {}
        self._written_until_ns = 0
        pins = control_pins(board)
        leds = [f"led{n + 1}" for n in range(board.leds.strings)]
        self._declare("pins", "wire", pins + [name for name in FAULT_PINS if name in board.pins])
        self._declare("duty", "real", [f"{name}_duty" for name in pins if can_pulse(name)])
        self._declare("analog", "real", ["dac"] * bool(board.dac) + ["vin", "vout", *leds, "light"])
        self._declare("firmware", "wire", [f"state_{state}" for state in _STATES] + ["has_fault"])
        host = host_signals(board)
        self._host_wires = [name for name, signal in host.items() if signal.is_wire]
        self._declare("host", "wire", self._host_wires)
        self._declare("host", "real", [name for name in host if name not in self._host_wires])

    def pin(self, time_ns: int, name: str, signal: Signal) -> None:
        duty = duty_of(signal)
        time_ns = self._write_edges_until(time_ns)
        self._pulsing.pop(name, None)
        level: int | str = "z" if signal is None else int(duty)
        if isinstance(signal, Waveform) and 0 < duty < 1:
            level = "x"
            if signal.period_ns >= _SHORTEST_DRAWN_PERIOD_NS:
                self._pulsing[name] = signal
                level = int((time_ns - signal.rise_ns) % signal.period_ns < signal.high_ns)
        self._change(time_ns, name, level)
        if can_pulse(name):
            self._change(time_ns, f"{name}_duty", duty)

    def number(self, time_us: int, name: str, value: float) -> None:
        shown: float | str = float(f"{value:.6g}")
        if name in FAULT_PINS or name in self._host_wires:
            shown = "x" if value == UNDEFINED else int(value)
        self._change(self._write_edges_until(time_us * 1000), name, shown)

    def word(self, time_us: int, name: str, value: str) -> None:
        time_ns = self._write_edges_until(time_us * 1000)
        if name == "faults":
            self._change(time_ns, "has_fault", int(bool(value)))
            return
        for state in _STATES:
            self._change(time_ns, f"state_{state}", int(state == value))

    def _write_edges_until(self, time_ns: int) -> int:
        """Returns the time, or the latest one written if that is a fraction of a µs later."""
        after_ns = self._written_until_ns
        if time_ns > after_ns:
            trains = [_edges(name, wave, after_ns, time_ns) for name, wave in self._pulsing.items()]
            for edge in heapq.merge(*trains):
                self._change(*edge)
            self._written_until_ns = time_ns
        return self._written_until_ns

    def _declare(self, scope: str, kind: str, names: list[str]) -> None:
        """`kind` is "wire" or "real"."""
        raise NotImplementedError

    def _change(self, time_ns: int, name: str, value: float | str) -> None:
        """A wire's value is 0, 1, "x" for undefined or "z" for floating."""
        raise NotImplementedError
