"""Drives the simulated hardware by hand, with no firmware."""

from backlit_tools.sim.hardware import Hardware
from board_variants import strings, variant

CHIPS = ["bd93942f", "bd9420f", "bd6592muv", "bd81a24", "bd6142amuv"]
# The DAC voltage for about full current on each shipped board.
FULL_DAC_V = {"bd93942f": 2.5, "bd9420f": 1.8, "bd6592muv": 0.06, "bd6142amuv": 0.732}
NOT_CONTROLS = ("sda", "scl", "fault", "fail1", "fail2")
DAC = 0x62


class Rig(Hardware):
    def __init__(self, chip, seed=None, readings=None, booted=True, harsh=False, **changes):
        count = changes.get("leds", {}).get("strings")
        is_name = isinstance(chip, str)  # or else a whole board
        board = variant(chip, count and strings(count), **changes) if is_name else chip
        super().__init__(board, seed, readings, harsh=harsh)
        self.controls = [
            name
            for name, pin in board.pins.items()
            if isinstance(pin, int) and name not in NOT_CONTROLS
        ]
        pwms = [name for name in self.controls if name.startswith("pwm")]
        self.dimming = [board.dimming.input] if board.dimming.input else pwms
        self.held_high = [name for name in pwms if name not in self.dimming]
        if booted:
            self.boot()

    def boot(self):
        for name in self.controls:
            self.set_level(name, False)

    def wait(self, ms):
        self.advance_to(self.now_us + round(ms * 1000))
        return self

    def set_dac(self, volts):
        return self.bus.write(DAC, round(volts / 3.3 * 4096).to_bytes(2, "big"))

    def enable(self, level=True):
        self.set_level(self.chip.ENABLE, level)

    def pulse(self, high_us, hz=200):
        for name in self.dimming:
            self.set_pwm(name, round(1e9 / hz), round(high_us * 1000))

    def duty(self, duty):
        self.pulse(duty * 5000)

    def start(self, duty=1.0, dac_v=None):
        if self.dac:
            self.set_dac(FULL_DAC_V[self.board.chip] if dac_v is None else dac_v)
        self.enable()
        for name in self.held_high:
            self.set_level(name, True)
        self.duty(duty)
        return self

    def light_up(self, duty=1.0):
        self.start().wait(200)
        self.duty(duty)
        return self.wait(10)

    def stop(self):
        """Shuts down as the chip asks."""
        self.enable(False)
        if self.board.chip == "bd9420f":
            self.wait(100)
        self.boot()

    def ms_until(self, condition, step_ms=1, most_ms=5000):
        start_us = self.now_us
        while not condition():
            self.wait(step_ms)
            assert self.now_us - start_us <= most_ms * 1000, "it never happened"
        return (self.now_us - start_us) / 1000

    @property
    def broken(self):
        return [violation.rule for violation in self.violations]

    @property
    def lit(self):
        """The numbers of the strings that give light."""
        return [n for n, light in enumerate(self.string_light, 1) if light > 0.004]

    @property
    def flags(self):
        return [name for name in self.chip.FAULT_PINS if not self.read_pin(name)]

    def start_conversion(self, address, channel, gain=1, rate=7):
        config = 0x8103 | (4 + channel) << 12 | gain << 9 | rate << 5
        return self.bus.write(address, b"\x01" + config.to_bytes(2, "big"))

    def register(self, address, pointer, signed=False):
        assert self.bus.write(address, bytes([pointer]))
        return int.from_bytes(self.bus.read(address, 2), "big", signed=signed)

    def adc_v(self, name, gain=1):
        """One conversion of a tap, as volts at the ADC's input."""
        tap = self.board.taps[name]
        self.start_conversion(tap.address, tap.channel, gain)
        self.wait(1.3)
        return self.register(tap.address, 0, signed=True) * (4.096, 2.048)[gain - 1] / 32768

    def tap_v(self, name):
        """The same, as volts at the node."""
        tap = self.board.taps[name]
        return self.adc_v(name) * (1 + tap.top / tap.bottom)
