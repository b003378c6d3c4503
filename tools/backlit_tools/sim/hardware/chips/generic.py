"""Any driver with an enable pin and a PWM pin, held to the limits in the board's `[driver]`.

No datasheet says what it does inside, so that is drawn from what such drivers commonly do.
"""

from math import inf

from ..leds import LedString
from ..timing import MS, Counters
from .base import Chip
from .host_rules import PulseLimits, low_too_briefly, outside
from .networks import dac_divider

USUAL_C_OUT_F = 4.7e-6
USUAL_LOCK_OUT_V = 2.5
SWITCHING_HZ, MOST_DUTY = 1e6, 0.97
OVP_DIVIDER_OHM = 1e6


class Generic(Chip):
    ENABLE = "enable"
    PWMS = ("pwm",)
    FAULT_PINS = ("fault",)
    CURRENT_ACCURACY = 0.03
    READINGS = ("a-failed-string-stops-all",)

    def build(self) -> None:
        draw, board, limits = self.draw, self.board, self.board.driver
        self.build_stage(None, SWITCHING_HZ, MOST_DUTY, board.parts.get("c_out", USUAL_C_OUT_F))
        self.headroom_v = draw.limit("headroom", 0.4, 0.7, 1.0)
        full_v = board.leds.series * (board.leds.vf + board.leds.vf_spread) + self.headroom_v
        self.stage.trip_v = self.stage.release_v = full_v * draw.limit("ovp", 1.2, 1.25, 1.3)
        self.stage.bleed_siemens += 1 / OVP_DIVIDER_OHM
        self.pulse_limits = PulseLimits(
            round(limits["shortest_high"] * 1e9),
            round(limits.get("shortest_low", 0) * 1e9),
            limits.get("frequency_min", 0),
            limits.get("frequency_max", inf),
        )
        least_v = limits.get("vin_min", min(USUAL_LOCK_OUT_V, board.supply.vin_min))
        self.lock_out_v = self.lock_out_release_v = least_v * draw.limit("uvlo", 0.8, 0.9, 0.99)

        self._analog_ratio, _ = dac_divider(board, draw)
        self._start_ns = limits.get("start_time", 0) * 1e9 * draw.limit("start", 0.5, 1.0, 1.0)
        self._longest_low_ns = limits.get("longest_low", inf) * 1e9
        # Over what healthy strings can differ by, as a designer would set it.
        spread_v = 2 * board.leds.series * board.leds.vf_spread
        self.short_v = spread_v + draw.limit("short", 4.0, 5.0, 6.0)
        self._fault_delay_s = draw.limit("fault delay", 0.001, 0.005, 0.02)
        self._stops_all = draw.reading("a-failed-string-stops-all", False)

    def reset(self) -> None:
        super().reset()
        self._fault = False
        self._failing = Counters[LedString](self._fault_delay_s)

    @property
    def _starting(self) -> bool:
        return self.clock.ns - self.started_ns < self._start_ns

    def _analog_v(self) -> float | None:
        return None if self.dac_v is None else self.dac_v * self._analog_ratio

    def current_a(self) -> float:
        leds, limits, analog_v = self.board.leds, self.board.driver, self._analog_v()
        full_v = limits.get("analog_full", limits.get("analog_max"))
        share = analog_v / full_v if analog_v is not None and full_v else 1.0
        return share * leds.current / leds.channels

    def convert(self, dt_ns: int) -> None:
        stage = self.stage
        stage.work, stage.goal_v = 1.0, self.feedback_v()
        if self._starting:
            progress = (self.clock.ns - self.started_ns) / self._start_ns
            ramp_v = stage.floor_v + (stage.trip_v - stage.floor_v) * progress
            stage.goal_v = min(stage.goal_v, ramp_v)
            self.busy = True

    def protect(self, dt_s: float) -> None:
        if self._starting:
            return
        output_short = self.stage.shorted or bool(self.panel.grounded)
        failing = self.panel.dead + self.stage.high_strings(self.short_v)
        if output_short:
            failing = self.fitted
        self.busy |= bool(failing)
        for string in self._failing.expired(failing, dt_s):
            self._fault = True
            self.isolate(string)
            if output_short or self._stops_all:
                self.latch_off()

    def watch(self, dt_s: float) -> None:
        pwm, problem = self.pwms[0], None
        if self.running and self.low_for_ns(pwm) > self._longest_low_ns:
            problem = f"PWM has been low for over {self._longest_low_ns / MS:g} ms with ENABLE high"
            if not self.latched:
                self.latch_off()
        elif self.running and not pwm.duty and self._longest_low_ns < inf:
            self.busy = True
        self.rules.hold("pwm-low", problem)

    def fault_pin(self, name: str) -> bool:
        if not self.running or self._starting:
            return self.undefined_level(name)
        return not (self._fault or self.hot)

    def analog_problem(self) -> str | None:
        limits, analog_v = self.board.driver, self._analog_v()
        if analog_v is None:
            return None
        least_v, most_v = limits.get("analog_min", 0), limits.get("analog_max", inf)
        return outside("the analog input", analog_v, least_v, most_v, "V")

    def restart_problem(self, low_ns: int) -> str | None:
        least_ns = round(self.board.driver.get("restart_time", 0) * 1e9)
        return low_too_briefly(self.enable, low_ns, least_ns)

    def supply_problem(self) -> str | None:
        limits = self.board.driver
        least_v, most_v = limits.get("vin_min", 0), limits.get("vin_max", inf)
        return outside("the supply", self.vcc_v, least_v, most_v, "V")
