"""One boot of the simulated MCU: its pads, timer, watchdog, registers and tick counter."""

from collections.abc import Callable

from backlit_tools.schema.model import STRAPS, Board, Pin
from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.peripherals import Watchdog, WatchdogTimeout
from backlit_tools.sim.pins import Pad, PinListener
from backlit_tools.sim.timer import Slice, Timer
from backlit_tools.sim.wires import Wires

_CTRL_C = 3
_GPIO_IN = 0xD0000004
_PWM_FUNCTION, _NO_FUNCTION = 4, 31
_DRIVE_LOW = 2
# Clock, GPIO count, PWM slices, PWM base, IO_BANK0 base, position of OUTOVER in GPIOn_CTRL.
_RP2040 = (125_000_000, 30, 8, 0x40050000, 0x40014000, 8)
_RP2350 = (150_000_000, 48, 12, 0x400A8000, 0x40028000, 12)


def _other_pins(board: Board) -> list[Pin]:
    """Those of the board file that do not go to the driver or the bus."""
    control = board.control
    pins = [control.enable, control.pwm, control.fault, control.button, control.up, control.down]
    pins += [control.tx, control.rx, *(control.encoder or ())]
    pins += [tap.pin for taps in (board.taps, board.sensors) for tap in taps.values()]
    return [pin for pin in pins if pin is not None]


class Mcu:
    """A `generic` one is an RP2040 with the board file's pin names and a slice for each."""

    def __init__(
        self,
        board: Board,
        hardware: Hardware,
        listeners: list[PinListener],
        spend: Callable[[int], None],
        ticks_start_ms: int,
        wires: Wires | None = None,
    ) -> None:
        self.hardware = hardware
        self.wires = wires = wires or Wires(lambda: hardware.now_us)
        self.logic_volts = board.mcu.logic
        self.spend = spend  # let this many µs pass inside a call of the firmware's
        self.is_generic = board.mcu.type == "generic"
        layout = _RP2350 if board.mcu.type == "rp2350" else _RP2040
        clock_hz, gpio_count, slice_count, self._pwm_base, self._io_base, self._outover = layout
        names = {pin: name for name, pin in board.pins.items() if pin not in STRAPS}
        pins: list[Pin] = list(range(gpio_count))
        if self.is_generic:
            pins = [*names, *_other_pins(board)]
        self.pads = {pin: Pad(pin, names.get(pin), hardware, listeners, wires) for pin in pins}
        self.timer = Timer(len(pins) if self.is_generic else slice_count, clock_hz, hardware)
        self.watchdog = Watchdog(lambda: hardware.now_us)
        self.ticks_offset_us = ticks_start_ms * 1000 - hardware.now_us

    def ticks_ms(self) -> int:
        return (self.hardware.now_us + self.ticks_offset_us) // 1000 & 0x1FFFFFFF

    def advance_to(self, time_us: int) -> None:
        """Let time pass, stopping at each period's end where a new duty takes effect."""
        hardware, timer = self.hardware, self.timer
        deadline_us = self.watchdog.deadline_us
        end_us = time_us if time_us < deadline_us else int(deadline_us)
        while timer.next_latch_us <= end_us:
            hardware.advance_to(max(hardware.now_us, int(timer.next_latch_us)))
            timer.latch_due(hardware.now_us)
        if end_us > hardware.now_us:
            hardware.advance_to(end_us)
        if end_us >= deadline_us:
            raise WatchdogTimeout

    def pwm_output(self, pad: Pad) -> tuple[Slice, int]:
        if self.is_generic or isinstance(pad.pin, str):
            return self.timer.slices[list(self.pads).index(pad.pin)], 0
        number = pad.pin >> 1 & 7 if pad.pin < 32 else 8 + (pad.pin >> 1 & 3)
        return self.timer.slices[number], pad.pin & 1

    def read_register(self, address: int) -> int:
        if 0 <= address - self._pwm_base < self.timer.register_bytes:
            return self.timer.read(address - self._pwm_base)
        if address in (_GPIO_IN, _GPIO_IN + 4):
            levels = sum(pad.read() << int(pin) for pin, pad in self.pads.items())
            return levels >> 8 * (address - _GPIO_IN) & 0xFFFFFFFF
        raise NotImplementedError(f"the simulated MCU cannot read register {address:#x}")

    def write_register(self, address: int, value: int) -> None:
        if 0 <= address - self._pwm_base < self.timer.register_bytes:
            self.timer.write(address - self._pwm_base, value)
            return
        gpio, register = divmod(address - self._io_base, 8)
        if gpio in self.pads and register == 4 and value == _NO_FUNCTION:
            self.pwm_output(self.pads[gpio])[0].detach_input()
            return
        forced = value == _DRIVE_LOW << self._outover | _PWM_FUNCTION
        if gpio not in self.pads or register != 4 or not (forced or value == _PWM_FUNCTION):
            raise NotImplementedError(f"the simulated MCU cannot set {address:#x} to {value:#x}")
        self.pwm_output(self.pads[gpio])[0].force_low(self.pads[gpio], forced)

    def set_interrupt_byte(self, byte: int) -> None:
        self.wires.ctrl_c_interrupts = byte == _CTRL_C

    def halt(self) -> None:
        """As at a reset or the end of a program: pins float, and the watchdog stops."""
        self.watchdog.mode = None
        self.set_interrupt_byte(_CTRL_C)
        for pad in self.pads.values():
            pad.release()
        self.timer = Timer(0, self.timer.clock_hz, self.hardware)
