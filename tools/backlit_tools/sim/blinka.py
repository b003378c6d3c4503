"""Blinka's real `digitalio`, `busio` and `pwmio`, with the simulated MCU underneath them."""

import errno
import os
from typing import TYPE_CHECKING, Any

from backlit_tools.sim.pins import Pad

# Blinka chooses its board when first imported, and must not find this computer's own pins.
os.environ["BLINKA_OS_AGNOSTIC"] = "1"
os.environ["BLINKA_FORCECHIP"] = "OS_AGNOSTIC"
os.environ["BLINKA_FORCEBOARD"] = "OS_AGNOSTIC_BOARD"

import busio  # noqa: E402
import digitalio  # noqa: E402
import pwmio  # noqa: E402

if TYPE_CHECKING:
    from backlit_tools.sim.mcu import Mcu

_BUS_TIMEOUT_US = 1_000_000
_PWM_SETUP_US = 80
_MAX_TOP = 65534


class _GpioBackend:
    """What `digitalio.DigitalInOut` expects of a board's pin class."""

    OUT, IN = 0, 1
    PULL_UP, PULL_DOWN = 1, 2

    def __init__(self, pad: Pad) -> None:
        pad.claim()
        self._pad = pad

    def init(self, mode: int = IN, pull: int | None = None) -> None:
        self._pad.is_pulled_up = pull == self.PULL_UP
        self._pad.drive(bool(self._pad.signal) if mode == self.OUT else None)

    def value(self, level: int | None = None) -> int | None:
        if level is None:
            return self._pad.read()
        self._pad.drive(bool(level))
        return None

    def deinit(self) -> None:
        self._pad.release()


digitalio.Pin = _GpioBackend


class _I2cBackend:
    """What `busio.I2C` expects of a board's bus class. It fails as an RP2040 does."""

    def __init__(self, mcu: "Mcu") -> None:
        self._mcu = mcu
        self._hardware = mcu.hardware

    def _time_out(self) -> None:
        self._mcu.spend(_BUS_TIMEOUT_US)
        raise OSError(errno.ETIMEDOUT, "ETIMEDOUT")

    def writeto(self, address: int, data: Any, stop: bool = True) -> None:
        bus = self._hardware.bus
        if not len(data):  # a probe, made by toggling the pins: a held SDA passes for an answer
            answered = bus.sda_held_low or bus.acknowledges(address)
        else:
            if bus.sda_held_low:
                self._time_out()
            answered = bus.write(address, bytes(data))
        if not answered:
            raise OSError(errno.ENODEV, "No such device")

    def readfrom_into(self, address: int, buffer: Any, stop: bool = True) -> None:
        bus = self._hardware.bus
        if bus.sda_held_low:
            self._time_out()
        data = bus.read(address, len(buffer))
        if data is None:
            raise OSError(errno.ENODEV, "No such device")
        buffer[:] = data

    def writeto_then_readfrom(
        self,
        address: int,
        data: Any,
        buffer: Any,
        out_start: int,
        out_end: int | None,
        in_start: int,
        in_end: int | None,
        stop: bool,
    ) -> None:
        self.writeto(address, data[out_start:out_end])
        self.readfrom_into(address, memoryview(buffer)[in_start:in_end])


class I2C(busio.I2C):
    def __init__(self, mcu: "Mcu", scl: Pad, sda: Pad, *, frequency: int = 100_000) -> None:
        self._mcu = mcu
        self._pads: tuple[Pad, ...] = ()
        super().__init__(scl, sda, frequency)

    def init(self, scl: Pad, sda: Pad, frequency: int) -> None:
        if (scl.name, sda.name) != ("scl", "sda") or not sda.read():
            raise RuntimeError("No pull up found on SDA or SCL; check your wiring")
        scl.claim()
        sda.claim()
        self._pads = (scl, sda)
        self._i2c = _I2cBackend(self._mcu)

    def deinit(self) -> None:
        for pad in self._pads:
            pad.release()
        self._pads = ()
        super().deinit()


class PWMOut(pwmio.PWMOut):
    """Sets the timer up as CircuitPython 9.2 and 10 do on an RP2040."""

    def __init__(self, mcu: "Mcu", pad: Pad, *, frequency: int = 500, duty_cycle: int = 0) -> None:
        self._timer = mcu.timer
        if not isinstance(frequency, int) or not 0 < frequency <= self._timer.clock_hz // 2:
            raise ValueError("Invalid frequency")
        self._slice, self._channel = mcu.pwm_output(pad)
        if self._slice.input_pad:
            raise RuntimeError("Internal resource(s) in use")
        self._pad = pad
        pad.claim()
        super().__init__(pad, frequency=self._set_period(frequency), duty_cycle=duty_cycle)
        if not self._slice.is_running:
            # Real calls take time, so slices made one after another start out of step.
            skew_us = _PWM_SETUP_US * sum(each.is_running for each in self._timer.slices)
            counts = self._slice.top + 1
            self._slice.load_count(skew_us * self.frequency * counts // 1_000_000 % counts)
            self._slice.set_running(True)
        self._slice.connect(pad, self._channel)

    def __del__(self) -> None:
        """Pins are released by the MCU's reset, not whenever Python collects this."""

    def _set_period(self, frequency: int) -> int:
        clock_hz = self._timer.clock_hz
        if frequency <= clock_hz >> 16:
            divider, rest = divmod(clock_hz >> 12, frequency)
            divider, top = min(4095, divider + (rest >= frequency // 2)), _MAX_TOP
            actual_hz = ((clock_hz >> 12) + divider // 2) // divider
        else:
            divider, top = 16, min(_MAX_TOP, clock_hz // frequency - 1)
            actual_hz = clock_hz // (top + 1)
        owner = self._slice
        if owner.is_running and (owner.divider_16ths, owner.top) != (divider, top):
            raise ValueError("Invalid frequency: the pin's PWM slice runs at another")
        owner.divider_16ths, owner.top = divider, top
        self._top = top  # remembered, whatever is written to the register later
        return actual_hz

    @property
    def duty_cycle(self) -> int:
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        if not isinstance(duty, int) or not 0 <= duty <= 65535:
            raise ValueError("duty_cycle must be a whole number from 0 to 65535")
        self._duty = duty
        top = self._top
        counts = top + 1 if duty == 65535 else (duty * top + _MAX_TOP // 2) // _MAX_TOP
        self._timer.set_compare(self._slice, self._channel, max(counts, duty > 0))

    def deinit(self) -> None:
        self._slice.disconnect(self._pad)
        self._pad.release()
