"""The currents that a board's DAC can set, as steps from the floor upwards."""

import math

from backlit.chips.base import RESISTOR_TOLERANCE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board

FULL_CURRENT = 1 << 24
_DAC_CODES = 4096
_REFERENCE_TOLERANCE = 0.01  # of the DAC's supply, which is its reference


class CurrentSteps:
    """Step n is DAC code `floor_code + n * direction`, and gives `floor + n * per_step`."""

    def __init__(self, board: "Board", chip: "Chip") -> None:
        self.full_a = chip.fixed_a * chip.joined
        self.floor = FULL_CURRENT
        self.per_step = FULL_CURRENT
        self.full_step = 0
        self.start_step = 0  # the least during the chip's start-up
        self.floor_code = 0
        self.direction = 1
        if board["dac"]:
            self._fit_dac(board, chip)

    def _fit_dac(self, board: "Board", chip: "Chip") -> None:
        dac = board["dac"]
        zero_v, v_per_code = 0.0, dac["vdd"] / _DAC_CODES
        margin = 1 + _REFERENCE_TOLERANCE
        if dac["top"]:
            load_v, load_ohms = chip.analog_load
            ohms = 1 / (1 / dac["top"] + 1 / dac["bottom"] + 1 / load_ohms)
            zero_v, v_per_code = load_v * ohms / load_ohms, v_per_code * ohms / dac["top"]
            margin += 2 * RESISTOR_TOLERANCE

        def code_at(volts: float) -> float:
            return (volts - zero_v) / v_per_code

        def volts_for(amperes: float) -> float:
            return (amperes - chip.zero_v_a) / chip.a_per_v

        low_v, high_v = sorted((volts_for(chip.least_a), volts_for(chip.most_a)))
        lowest = max(0, math.ceil(code_at(max(low_v, chip.analog_min_v * margin))))
        highest = math.floor(min(_DAC_CODES - 1, code_at(min(high_v, chip.analog_max_v / margin))))
        start_code = math.ceil(code_at(chip.start_analog_v * margin)) if chip.start_analog_v else 0
        if max(lowest, start_code) > highest:
            raise ValueError("the DAC cannot bring the analog pin into range: change its divider")

        def code_for(amperes: float) -> int:
            return min(max(round(code_at(volts_for(amperes))), lowest), highest)

        leds = board["leds"]
        channel_a = leds["current"] / chip.joined
        floor_a = (leds["min_current"] or 0) / chip.joined or chip.floor_a
        if board["dimming"]["mode"] == "pwm" or floor_a > channel_a:
            floor_a = channel_a
        full_code = code_for(channel_a)
        self.floor_code = code_for(floor_a)
        self.direction = 1 if chip.a_per_v > 0 else -1
        self.full_step = abs(full_code - self.floor_code)
        self.start_step = max(0, start_code - self.floor_code)
        channel_a = chip.zero_v_a + chip.a_per_v * (zero_v + full_code * v_per_code)
        self.full_a = channel_a * chip.joined
        self.per_step = max(1, int(FULL_CURRENT * abs(chip.a_per_v) * v_per_code / channel_a))
        self.floor = FULL_CURRENT - self.full_step * self.per_step
