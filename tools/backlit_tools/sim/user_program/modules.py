"""CircuitPython's modules as a program meets them: the firmware's stand-ins, filled out."""

from collections.abc import Callable
from functools import cache, partial
from types import SimpleNamespace
from typing import Any

from backlit_tools.boardfile import Board
from backlit_tools.sim import blinka
from backlit_tools.sim.mcu import Mcu
from backlit_tools.sim.pins import Pad
from backlit_tools.sim.user_program.clock import Clock

_PICO_LED = 25
_CLOCKS_PER_BYTE = 9


def runtime_modules(
    stand_ins: dict[str, Any], board: Board, mcu: Mcu, clock: Clock, reset: Callable[[], None]
) -> dict[str, Callable[[], Any]]:
    """A function for each module's name, which makes it."""
    i2c_class = _timed_i2c(mcu, clock)
    ticks_ms = stand_ins["supervisor"].ticks_ms

    def look_at_ticks() -> int:
        clock.monotonic_ns()
        return ticks_ms()

    additions: dict[str, dict[str, Any]] = {
        "backlit_board": {"BOARD": board.values()},
        "board": _board_names(board, mcu, i2c_class),
        "busio": {"I2C": i2c_class},
        "digitalio": vars(blinka.digitalio) | {"DigitalInOut": _timed_pin(clock)},
        "gc": dict.fromkeys(("collect", "enable", "disable"), lambda: None),
        "microcontroller": {
            "Pin": Pad,
            "delay_us": lambda us: clock.sleep(us / 1e6),
            "reset": reset,
        },
        "pwmio": {"PWMOut": _tunable_pwm(mcu)},
        "supervisor": {"ticks_ms": look_at_ticks},
    }
    modules = dict(stand_ins)
    for name, added in additions.items():
        modules[name] = SimpleNamespace(**(vars(modules[name]) if name in modules else {}) | added)
    makers: dict[str, Callable[[], Any]] = {name: partial(modules.get, name) for name in modules}
    return makers | {"time": clock.time_module, "asyncio": clock.asyncio_module}


def _board_names(board: Board, mcu: Mcu, i2c_class: Any) -> dict[str, Any]:
    """A Pico's, with `board.I2C()` on the board file's bus."""
    names: dict[str, Any] = {f"GP{n}": pad for n, pad in mcu.pads.items() if isinstance(n, int)}
    names |= {f"A{n}": names[f"GP{26 + n}"] for n in range(4) if f"GP{26 + n}" in names}
    if _PICO_LED in mcu.pads:
        names["LED"] = mcu.pads[_PICO_LED]
    if "sda" in board.pins:
        scl, sda = (mcu.pads[board.pins[name]] for name in ("scl", "sda"))
        bus = cache(lambda: i2c_class(scl, sda))
        names |= {"SCL": scl, "SDA": sda, "I2C": bus, "STEMMA_I2C": bus}
    return names


def _timed_pin(clock: Clock) -> type:
    plain: Any = blinka.digitalio.DigitalInOut

    class DigitalInOut(plain):
        """Its edges come at the program's own time, so that a pulse made by hand has its width."""

        def _set_value(self, level: bool) -> None:
            clock.spend(0)
            plain.value.fset(self, level)

        value = property(plain.value.fget, _set_value)

    return DigitalInOut


def _tunable_pwm(mcu: Mcu) -> type:
    class PWMOut(blinka.PWMOut):
        def __init__(
            self,
            pin: Pad,
            *,
            duty_cycle: int = 0,
            frequency: int = 500,
            variable_frequency: bool = False,
        ) -> None:
            self._is_variable = variable_frequency
            self._is_open = False
            super().__init__(mcu, pin, frequency=frequency, duty_cycle=duty_cycle)
            self._is_open = True

        @property
        def frequency(self) -> int:
            return self._frequency

        @frequency.setter
        def frequency(self, frequency: int) -> None:
            if not self._is_open:
                self._frequency = frequency
            elif not self._is_variable:
                raise AttributeError("the frequency is fixed: pass variable_frequency=True")
            else:
                self.deinit()
                self._is_open = False
                super().__init__(mcu, self._pad, frequency=frequency, duty_cycle=self.duty_cycle)
                self._is_open = True

    return PWMOut


def _timed_i2c(mcu: Mcu, clock: Clock) -> type:
    class I2C(blinka.I2C):
        """Transfers take their time, or a driver that polls for a conversion would never see it."""

        def __init__(
            self, scl: Pad, sda: Pad, *, frequency: int = 100_000, timeout: int = 255
        ) -> None:
            super().__init__(mcu, scl, sda, frequency=frequency)
            self._byte_us = _CLOCKS_PER_BYTE * 1e6 / frequency

        def _spend(self, *buffers: Any) -> None:
            clock.spend(round(self._byte_us * sum(1 + len(buffer) for buffer in buffers)))

        def scan(self) -> list[int]:
            return [address for address in range(0x08, 0x78) if self.probe(address)]

        def probe(self, address: int) -> bool:
            self._spend(b"")
            return mcu.hardware.bus.acknowledges(address)

        def writeto(self, address: int, buffer: Any, **span: Any) -> None:
            self._spend(buffer)
            super().writeto(address, buffer, **span)

        def readfrom_into(self, address: int, buffer: Any, **span: Any) -> None:
            self._spend(buffer)
            super().readfrom_into(address, buffer, **span)

        def writeto_then_readfrom(self, address: int, out: Any, into: Any, **span: Any) -> None:
            self._spend(out, into)
            super().writeto_then_readfrom(address, out, into, **span)

    return I2C
