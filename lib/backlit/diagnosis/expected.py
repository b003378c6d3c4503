"""What the taps of a healthy board read, and by how much they may differ. All in millivolts."""

from backlit.sensing.tap import gain, lag_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board

_KNEE_ERROR = 0.1  # of an LED's voltage at next to no current, which no datasheet gives
_CURRENT_STEPS = 16


class Expected:
    def __init__(self, board: "Board", chip: "Chip") -> None:
        leds = board["leds"]
        taps = board["taps"]
        series_mv = 1000 * leds["series"]
        knee_v = board["parts"].get("v_knee", 2.4 if leds["vf"] >= 3 else 0.75 * leds["vf"])
        self.led_mv = int(1000 * leds["vf"])
        self.knee_mv = int(series_mv * knee_v + 1000 * chip.pin_drop_v)
        self.string_mv = int(series_mv * leds["vf"] + 1000 * chip.pin_drop_v)
        self.spread_mv = int(series_mv * max(leds["vf_spread"], 0.02))
        # How far off a reading may be when it is held against VOUT and not against its peers.
        self.error_mv = int(_KNEE_ERROR * self.knee_mv + 0.02 * self.string_mv)

        # Both by sixteenths of full current: a string's volts above its knee, and the least
        # that the chip regulates its lowest pin to.
        self.swing_mv = []
        self.headroom_mv = []
        for step in range(_CURRENT_STEPS + 1):
            share = min(1, (step + 0.5) / _CURRENT_STEPS)
            self.swing_mv.append(int((self.string_mv - self.knee_mv) * share**0.33))
            headroom_v = chip.headroom_v_per_a * leds["current"] * max(1, step) / _CURRENT_STEPS
            self.headroom_mv.append(int(1000 * max(chip.headroom_v, headroom_v)))

        led_taps = [tap for name, tap in taps.items() if name.startswith("led")]
        lags_s = [lag_s(tap) for tap in led_taps] or [0]
        tolerance = board["parts"]["capacitor_tolerance"]
        self.lag_ms = max(1, int(1000 * max(lags_s)))
        # PWM ripple, in 256ths of the pin's swing times duty times (1 - duty).
        period_s = 1 / board["dimming"]["frequency"]
        self.ripple_share = int(256 * period_s / max(min(lags_s) * (1 - tolerance), period_s / 4))
        step_mv = 2 if board["adc"]["chip"] == "ads1015" else 0.5
        self.noise_mv = int(step_mv * max([gain(tap) for tap in led_taps] + [1]))
        self.reg_settle_ms = int(5000 * lag_s(taps["reg"])) + 10 if "reg" in taps else 0
        self.drained_mv = self.knee_mv + self.swing_mv[-1] // 5  # the LEDs take it little lower
        self.ground_latch_ms = int(1000 * chip.ground_latch_s)
        self.parked_mv = int(1000 * chip.parked_v)

        supply = board["supply"]
        self.shorted_mv = int(400 * min(supply["vin_min"], chip.supply_min_v))
        healthy_v = 1.02 * (self.string_mv + self.spread_mv + 2 * self.headroom_mv[-1]) / 1000
        high_v = 0.97 * chip.overvoltage_v
        if chip.pin_limit_v:
            high_v = min(high_v, self.string_mv / 1000 + 0.7 * chip.pin_limit_v)
        self.high_mv = int(1000 * max(high_v, healthy_v))
        # In dim light only the dividers bring VOUT down from a trip, by about 30% at the most.
        parts = board["parts"]
        bleed_ohms = parts.get("r_ovp_top", 1e6)
        self.slow_fall_ms = int(300 * parts.get("c_out", 0) * (1 + tolerance) * bleed_ohms)
