"""Loads the firmware's CircuitPython port, unmodified, onto one simulated MCU.

The port's modules are run afresh for each boot, with an `import` of their own that answers with
that MCU's stand-ins. Nothing enters `sys.modules`, so any number of simulations can coexist.
"""

import builtins
from functools import cache, partial
from importlib.machinery import SourceFileLoader
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any

from backlit_tools.resources import LIBRARY_DIR
from backlit_tools.sim import blinka, host_devices
from backlit_tools.sim.mcu import Mcu
from backlit_tools.sim.peripherals import Flash, Serial, WatchDogMode

_PORT = "backlit.ports.circuitpython"


class _AddressRange:
    """`memorymap.AddressRange` over registers, which take only whole aligned words."""

    def __init__(self, mcu: Mcu, *, start: int, length: int) -> None:
        self._mcu, self._start, self._length = mcu, start, length

    def _address(self, span: slice) -> int:
        first, end, _ = span.indices(self._length)
        if (self._start + first) % 4 or end - first != 4:
            raise RuntimeError("Unable to access unaligned IO register")
        return self._start + first

    def __getitem__(self, span: slice) -> bytes:
        return self._mcu.read_register(self._address(span)).to_bytes(4, "little")

    def __setitem__(self, span: slice, data: bytes) -> None:
        self._mcu.write_register(self._address(span), int.from_bytes(data, "little"))


def stand_ins(mcu: Mcu, serial: Serial, flash: Flash, cause: str) -> dict[str, Any]:
    """The modules that Blinka lacks or leaves to the board. None marks one as absent.

    `cause` is why the program runs: "power", "reset", "watchdog" or "reload".
    """
    gpios = {f"GPIO{pin}": pad for pin, pad in mcu.pads.items() if isinstance(pin, int)}
    named = {pin: pad for pin, pad in mcu.pads.items() if isinstance(pin, str)}
    memorymap = SimpleNamespace(AddressRange=partial(_AddressRange, mcu))
    return {
        "analogio": SimpleNamespace(AnalogIn=partial(host_devices.AnalogIn, mcu)),
        "board": SimpleNamespace(**named),
        "busio": SimpleNamespace(
            I2C=partial(blinka.I2C, mcu), UART=partial(host_devices.Uart, mcu)
        ),
        "countio": SimpleNamespace(Counter=partial(host_devices.Counter, mcu)),
        "gc": SimpleNamespace(mem_free=lambda: -1),
        "memorymap": None if mcu.is_generic else memorymap,
        "microcontroller": SimpleNamespace(
            pin=SimpleNamespace(**gpios),
            cpu=SimpleNamespace(frequency=mcu.timer.clock_hz, reset_reason=cause),
            ResetReason=SimpleNamespace(WATCHDOG="watchdog"),
            delay_us=mcu.spend,
            nvm=flash,
            watchdog=mcu.watchdog,
        ),
        # As on MicroPython: CircuitPython's releases are built without `kbd_intr`.
        "micropython": SimpleNamespace(kbd_intr=mcu.set_interrupt_byte, const=lambda value: value),
        "pwmio": SimpleNamespace(PWMOut=partial(blinka.PWMOut, mcu)),
        "supervisor": SimpleNamespace(
            ticks_ms=mcu.ticks_ms,
            runtime=SimpleNamespace(
                autoreload=True, run_reason="reload" if cause == "reload" else "startup"
            ),
            RunReason=SimpleNamespace(STARTUP="startup"),
        ),
        "usb_cdc": SimpleNamespace(console=serial),
        "watchdog": SimpleNamespace(WatchDogMode=WatchDogMode),
    }


@cache
def _code(name: str) -> CodeType:
    """Found by its path, since `find_spec` would import the real package."""
    path = LIBRARY_DIR.parent.joinpath(*name.split("."))
    source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    code = SourceFileLoader(name, str(source)).get_code(name)
    assert code
    return code


def load_port(modules: dict[str, Any]) -> Any:
    """The port's `Port` class, with `modules` taking the place of any others of those names."""
    modules = dict(modules)

    def import_for_port(name: str, *arguments: Any) -> Any:
        if name not in modules:
            if not name.startswith(_PORT):
                return builtins.__import__(name, *arguments)
            modules[name] = ModuleType(name)
            vars(modules[name])["__builtins__"] = port_builtins
            exec(_code(name), vars(modules[name]))
        if modules[name] is None:
            raise ImportError(f"no module named '{name}'")
        return modules[name]

    port_builtins = {**vars(builtins), "__import__": import_for_port}
    return import_for_port(_PORT).Port
