"""ADS1115 and ADS1015 at register level."""

from backlit_tools.schema.model import Adc

from .pickup import Pickup
from .taps import Divider, Load
from .timing import NEVER, Clock
from .tolerances import Draw

CONVERSION, CONFIG = 0, 1
RESET_REGISTERS = (0x0000, 0x0583, 0x8000, 0x7FFF)  # the OS bit is added when it is read
OS, SINGLE_SHOT = 0x8000, 0x0100
RATES_HZ = {
    "ads1115": (8, 16, 32, 64, 128, 250, 475, 860),
    "ads1015": (128, 250, 490, 920, 1600, 2400, 3300, 3300),
}
FULL_SCALE_V = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256)
COMMON_MODE_OHM = (10e6, 6e6, 6e6, 3e6, 100e6, 100e6, 100e6, 100e6)
DIFFERENTIAL_OHM = (22e6, 15e6, 4.9e6, 2.4e6, 710e3, 710e3, 710e3, 710e3)
COMMON_MODE_V = 0.7  # where that part of the input's current returns to
LOADS = tuple(
    Load(common * other / (common + other), COMMON_MODE_V * other / (common + other))
    for common, other in zip(COMMON_MODE_OHM, DIFFERENTIAL_OHM, strict=True)
)
DIFFERENTIAL_PAIRS = ((0, 1), (0, 3), (1, 3), (2, 3))
CLAMP_V = 0.3  # beyond either rail, where a protection diode conducts
NOISE_COUNTS = 1.0  # RMS, of the 16-bit scale


class Ads1x15:
    def __init__(self, address: int, adc: Adc, clock: Clock, draw: Draw, pickup: Pickup) -> None:
        self.inputs: list[Divider | None] = [None] * 4
        self.present = True
        self.hung = False  # conversions start and never end
        self.slowness = draw.limit(f"adc {address} clock", 1.0, 1.0, 1.1)
        self._clock = clock
        self._pickup = pickup
        self._places = [f"{address} {channel}" for channel in range(4)]
        self._rates_hz = RATES_HZ[adc.chip]
        self._step = 16 if adc.chip == "ads1015" else 1
        self._highest_v = adc.vdd + CLAMP_V
        self._gain = draw.around(f"adc {address} gain", 1.0, 0.0015)
        self._offset_counts = draw.limit(f"adc {address} offset", -3, 0, 3)
        self._noise = draw.source(f"adc {address} noise")
        self.reset()

    def reset(self) -> None:
        self.done_ns = NEVER
        self._registers = list(RESET_REGISTERS)
        self._pointer = CONVERSION
        self._converting = 0  # the settings that the running conversion started with
        self._started_ns = self._loaded_ns = 0

    def general_call(self, command: int) -> None:
        if command == 0x06:
            self.reset()

    def write(self, data: bytes) -> bool:
        if data:
            self._pointer = data[0] & 3
        if len(data) < 3 or self._pointer == CONVERSION:
            return True
        value = data[1] << 8 | data[2]
        if self._pointer != CONFIG:
            self._registers[self._pointer] = value
            return True
        self._registers[CONFIG] = value & ~OS
        # A start during a conversion is ignored, and that one ends with its old settings.
        if self.done_ns == NEVER and (value & OS or not value & SINGLE_SHOT):
            self._start(self._clock.ns)
        return True

    def read(self, count: int) -> bytes:
        value = self._registers[self._pointer]
        if self._pointer == CONFIG and self.done_ns == NEVER:
            value |= OS
        data = value.to_bytes(2, "big")
        return data if count == 2 else data[:count].ljust(count, b"\xff")

    def finish(self) -> None:
        """Ends the conversions that are due."""
        registers = self._registers
        while self.done_ns <= self._clock.ns and not self.hung:
            registers[CONVERSION] = self._convert() & 0xFFFF
            if registers[CONFIG] & SINGLE_SHOT:
                self.done_ns = NEVER
                return
            # Of a long run of conversions, only the last can still be read.
            ended_ns = self.done_ns
            self._start(ended_ns)
            length_ns = self.done_ns - ended_ns
            skipped = max((self._clock.ns - ended_ns) // length_ns - 1, 0)
            self._start(ended_ns + skipped * length_ns)
            self._loaded_ns = ended_ns

    def _start(self, time_ns: int) -> None:
        self._converting = config = self._registers[CONFIG]
        self._started_ns = self._loaded_ns = time_ns
        self.done_ns = time_ns + round(1e9 * self.slowness / self._rates_hz[config >> 5 & 7])

    def _convert(self) -> int:
        mux, gain = self._converting >> 12 & 7, self._converting >> 9 & 7
        if mux >= 4:
            volts = self._input_v(mux - 4, gain)
        else:
            plus, minus = DIFFERENTIAL_PAIRS[mux]
            volts = self._input_v(plus, gain) - self._input_v(minus, gain)
        counts = volts * self._gain * 32768 / FULL_SCALE_V[gain] + self._offset_counts
        if self._noise:
            counts += self._noise.gauss(0.0, NOISE_COUNTS)
        step = self._step
        code = round(counts / step) * step
        return code if -32768 <= code < 32768 else max(-32768, min(code, 32768 - step))

    def _input_v(self, channel: int, gain: int) -> float:
        volts = 0.0 if self._pickup.is_silent else self._pickup.error_v(self._places[channel])
        if divider := self.inputs[channel]:
            volts += divider.convert(self._started_ns, self.done_ns, LOADS[gain], self._loaded_ns)
        if -CLAMP_V < volts < self._highest_v:
            return volts
        return max(-CLAMP_V, min(volts, self._highest_v))
