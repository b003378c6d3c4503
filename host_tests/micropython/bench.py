"""The MCU model wired to the simulator's driver, DAC and ADCs, which check the chips' rules."""

from backlit_tools.chips import CHIPS
from backlit_tools.sim.hardware import Hardware

from .mcu import Mcu
from .pwm_slice import Wave


class Bench(Mcu):
    def __init__(self, board, call_us=20):
        self.hardware = Hardware(board)
        super().__init__(bus=self.hardware.bus, call_us=call_us)
        chip = CHIPS[board.chip]
        gpios = {name: pin for name, pin in board.pins.items() if isinstance(pin, int)}
        self.enable = gpios[chip.enable_pin]
        if "scl" in gpios:
            self.wire_bus(gpios.pop("scl"), gpios.pop("sda"))
        for name in gpios.keys() & chip.fault_pins:
            self.inputs[gpios.pop(name)] = lambda name=name: self.hardware.read_pin(name)
        self.controls = {gpio: name for name, gpio in gpios.items()}

    def on_time(self, now_ns):
        self.hardware.advance_to(int(now_ns // 1000))

    def on_change(self, gpio, state):
        if gpio not in self.controls:
            return
        if isinstance(state, Wave):
            self.hardware.set_pwm(self.controls[gpio], *state)
        else:
            self.hardware.set_level(self.controls[gpio], state)

    def is_safe(self):
        return (
            all(self.state(gpio) is False for gpio in self.controls)
            and not any(each.running for each in self.slices)
            and self.watchdog_ms is None
        )
