"""The simulated MCU's pads: who drives each one, and what the board sees on it."""

from collections.abc import Callable
from typing import NamedTuple

from backlit_tools.schema.model import STRAPS, Board, Pin
from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.wires import Wires

_BUS_PINS = ("sda", "scl")
FAULT_PINS = ("fault", "fail1", "fail2")


class Waveform(NamedTuple):
    """Pulses as a timer makes them. `rise_ns` is the time of any one period's start."""

    period_ns: int
    high_ns: int
    rise_ns: int


# A steady level, pulses, or None for a floating pin.
Signal = bool | Waveform | None
# Told the time in ns, the board-file name and the new signal of a control pin.
PinListener = Callable[[int, str, Signal], None]


def control_pins(board: Board) -> list[str]:
    """The board-file names of the chip's pins that the MCU drives."""
    return [
        name
        for name, pin in board.pins.items()
        if pin not in STRAPS and name not in _BUS_PINS + FAULT_PINS
    ]


def can_pulse(name: str) -> bool:
    return name.startswith("pwm") or name == "sync"


def duty_of(signal: Signal) -> float:
    """The share of time that the chip sees a high level; its pull-downs hold a floating pin low."""
    if isinstance(signal, Waveform):
        return signal.high_ns / signal.period_ns
    return 1.0 if signal else 0.0


class Pad:
    """One pin of the MCU. It is also the object that `microcontroller.pin` hands out."""

    def __init__(
        self,
        pin: Pin,
        name: str | None,
        hardware: Hardware,
        listeners: list[PinListener],
        wires: Wires,
    ) -> None:
        self.pin = pin
        self.name = name  # in the board file's [pins], or None if it goes elsewhere or nowhere
        self.id = self  # what Blinka hands to its pin class
        self.signal: Signal = None
        self.is_pulled_up = False
        self._wires = wires
        self._is_claimed = False
        self._is_control = name is not None and name not in _BUS_PINS + FAULT_PINS
        self._hardware = hardware
        self._listeners = listeners

    def claim(self) -> None:
        if self._is_claimed:
            raise ValueError(f"{self.pin} in use")
        self._is_claimed = True

    def release(self) -> None:
        self._is_claimed = self.is_pulled_up = False
        self.drive(None)

    def drive(self, signal: Signal, time_ns: int | None = None) -> None:
        """Act now. `time_ns` is now to the nanosecond, where a timer knows it."""
        before, self.signal = self.signal, signal
        if signal == before:
            return
        hardware = self._hardware
        if self.name == "scl" and before is False:
            hardware.bus.clock()
        if self.name is None:
            pulled_low = self._wires.pulled_low
            (pulled_low.add if signal is False else pulled_low.discard)(self.pin)
        if self.name is None or not self._is_control:
            return
        if isinstance(signal, Waveform):
            hardware.set_pwm(self.name, *signal)
        else:
            hardware.set_level(self.name, signal)
        for listener in self._listeners:
            listener(time_ns or hardware.now_us * 1000, self.name, signal)

    def read(self) -> bool:
        if self.signal is not None:
            return self.signal is True
        if self.name in FAULT_PINS:
            return self._hardware.read_pin(self.name)
        if self.name == "sda":
            return not self._hardware.bus.sda_held_low
        if self.name is not None:
            return self.name == "scl"
        level = self._wires.level(self.pin)
        return self.is_pulled_up if level is None else level
