"""What a healthy panel may read, in millivolts. These are bounds, and never predictions.

They follow from how far real LEDs and parts can be from the board file.
"""

from backlit.sensing.tap import DIVIDER_TOLERANCE, lag_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board

CLEAR_OF_OFFSET_MV = 800  # no offset at the ADC passes for this much at a pin

_LOW_BIN, _HIGH_BIN = 0.93, 1.05  # of `vf`, for all LEDs alike
_LOW_KNEE, _HIGH_KNEE = 0.55, 0.82  # of `vf`: a white LED's voltage at 5 µA
_KNEE_SPREAD_V = 0.1  # from string to string, either way
_V_PER_K = 0.004  # the steepest fall of an LED's voltage with temperature
_COLDEST_K, _HOTTEST_K = 55, 60  # from 25 °C
_HOT_STRING_K = 20  # one string beside the others
_LEAST_FILTER = 0.5  # of its marked value: a ceramic capacitor under bias
_MOST_FILTER = 1.2
_SMOOTHING_MS = 36  # what the median and the mean of `sensing.tap` add to a tap's lag


# A third of the swing is resistive, and the rest is the logarithm of the current. These two lines
# bound that curve from 5% of full current up. Currents and shares are in 256ths.
def least_swing_share(current: int) -> int:
    return 102 + (current * 154 >> 8)


def most_swing_share(current: int) -> int:
    return 141 + (current * 115 >> 8)


class Limits:
    def __init__(self, board: "Board", chip: "Chip") -> None:
        leds = board["leds"]
        supply = board["supply"]
        series, vf = leds["series"], leds["vf"]
        string_mv = 1000 * series
        v_per_k = max(_V_PER_K, abs(leds.get("vf_tempco", 0)))
        knee = board["parts"].get("v_knee", _LOW_KNEE * vf) / vf
        low_knee, high_knee = min(knee, _LOW_KNEE), min(max(knee, _HIGH_KNEE), 0.98)
        hot_v = v_per_k * (_HOTTEST_K + _HOT_STRING_K)

        # The swing: how far a pin rises when its string goes from full current to none.
        self.least_swing_mv = int(string_mv * vf * _LOW_BIN * (1 - high_knee))
        self.most_swing_mv = int(string_mv * vf * _HIGH_BIN * (1 - low_knee))
        # How far two whole strings can differ when lit, and how much more when unlit.
        self.lit_spread_mv = int(string_mv * (2 * leds["vf_spread"] + v_per_k * _HOT_STRING_K))
        self.knee_spread_mv = int(string_mv * 2 * _KNEE_SPREAD_V)
        # How far their swings can, as a knee need not follow its own LED's `vf`.
        self.swing_spread_mv = self.knee_spread_mv + int(string_mv * 2 * leds["vf_spread"])
        # An unlit LED at its hottest, and half of that as the least step that counts.
        least_led_v = max(vf * _LOW_BIN * low_knee - hot_v, vf / 4)
        self.step_mv = int(500 * least_led_v)
        self.least_string_mv = int(string_mv * (least_led_v - _KNEE_SPREAD_V) * 0.75)

        # VOUT of a panel at full current, and how far temperature can move it.
        least_v = vf * _LOW_BIN - leds["vf_spread"] - hot_v
        most_v = vf * _HIGH_BIN + leds["vf_spread"] + v_per_k * _COLDEST_K
        self.least_vout_mv = int(string_mv * least_v * (1 - DIVIDER_TOLERANCE))
        self.most_vout_mv = int((string_mv * most_v + 1500) * (1 + DIVIDER_TOLERANCE))
        span_v = v_per_k * (_COLDEST_K + _HOTTEST_K)
        self.drift_mv = int(string_mv * span_v * (1 + DIVIDER_TOLERANCE))
        self.trip_mv = int(1000 * chip.overvoltage_v * (1 - DIVIDER_TOLERANCE)) or 1 << 20
        # A boost that does not switch passes its supply on, and only a short takes VOUT lower.
        idle_v = supply["vin_max"] * (1 + DIVIDER_TOLERANCE) if supply["topology"] == "boost" else 0
        self.passed_on_mv = int(1000 * idle_v)
        self.idle_vout_mv = min(self.passed_on_mv, int(0.9 * self.least_vout_mv))
        self.shorted_vout_mv = int(400 * min(supply["vin_min"], series * least_v))

        self.headroom_mv = int(1000 * chip.headroom_v)
        sink_a = leds["current"] / leds.get("channels", 1)
        self.full_headroom_mv = int(1000 * chip.headroom_v_per_a * sink_a)
        self.pull_up_mv = int(1000 * chip.pull_up_v)
        self.pin_limit_mv = int(1000 * chip.pin_limit_v)
        # Any other chip first drives VOUT up for a low pin, which lifts its neighbours.
        self.drops_at_once = not (chip.ground_latch_s or chip.pin_limit_v)

        lags_s = [lag_s(tap) for name, tap in board["taps"].items() if name[:3] == "led"] or [0]
        self.least_lag_us = int(1e6 * min(lags_s) * _LEAST_FILTER)
        self.lag_ms = int(1000 * max(lags_s) * _MOST_FILTER) + _SMOOTHING_MS

    def is_pulled_up(self, pin_mv: int) -> bool:
        """The pull-up has no stated tolerance: allow 5%, and the tap's own."""
        return abs(pin_mv - self.pull_up_mv) * 9 < self.pull_up_mv
